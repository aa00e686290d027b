// WHIZARD in its OpenLoops mode: one OLP_Start for each component, whose status it ignores, and
// spin tensors of which it keeps the spatial entries.

#include "whizard.hpp"

namespace {

void start_component(const std::string &name, const Reference &reference,
                     const std::vector<std::string> &types) {
  std::string order = "InterfaceVersion BLHA2\nCorrectionType QCD\nExtra AnswerFile " + name +
                      ".olc\nIRregularisation CDR\nCouplingPower QCD " +
                      std::to_string(reference.alpha_s_power) +
                      "\nCouplingPower QED 0\newscheme Gmu\nextra use_cms 0\nextra me_cache 0\n"
                      "extra IR_on 0\nextra psp_tolerance 10e-7\n";
  for (const std::string &type : types)
    order += "\nAmplitudeType            " + type + "\n " + reference.line + "\n";
  write_file(name + ".olp", order);
  std::remove((name + ".olc").c_str());

  set_masses();
  require(set("verbose", 0) != 0, "verbose is accepted");
  start(name + ".olp");
  check_layout(name + ".olc");
  require(set("Gmu", g_fermi) == 1 && set("wf_v_select", 3) != 0, "the scheme is accepted");
  print_banner();
}

// The tensor, contracted, is the diagonal spin-colour correlator over C_A.
void check_spin_tensors(int label, const Reference &reference) {
  for (const auto &[i, v, values] : reference.spin_colour) {
    double born = 0, contracted = 0;
    Doubles tensor(16);
    ol_evaluate_scpowheg(label, reference.blha_momenta().data(), i + 1, &born, tensor.data());
    check_tree(born, reference, reference.couplings());
    require_close(tensor[5] + tensor[10] + tensor[15], born, born, "the spatial trace");
    for (int a = 1; a < 4; ++a)
      for (int b = a; b < 4; ++b) contracted += (a == b ? 1 : 2) * v[a] * v[b] * tensor[4 * a + b];
    const double expected = reference.couplings() * values[i] / 3;
    require_close(contracted, expected, expected, "the contracted spin tensor");
  }
}

} // namespace

int main() {
  start_component("born", top_pair, {"Tree"});
  start_component("real", top_pair_jet, {"Tree", "sctree_polvect"});
  start_component("sub", top_pair, {"Tree", "ccTree", "sctree_polvect"});
  start_component("loop", top_pair, {"Loop", "ccTree"});
  int refusals = 0;
  for (const std::string &line : read_lines("loop.olc"))
    refusals += line == "21 21 -> 6 -6 | Process not found";
  require(refusals == 2, "every subprocess beside a loop is refused");

  double used = 0;
  ol_getparameter_double("alpha_qed", &used);
  require_close(used, alpha, alpha, "alpha_qed");
  require(set("alphas", alpha_s) == 1, "alphas is set");
  const auto tree = [](const char *contract, const Reference &reference) {
    const int label = find_label(contract, "Tree", reference);
    check_tree(evaluate(label, reference, buffer_size)[0], reference, reference.couplings());
  };
  tree("born.olc", top_pair);
  tree("real.olc", top_pair_jet);
  tree("sub.olc", top_pair);
  check_colour(evaluate(find_label("sub.olc", "ccTree", top_pair), top_pair, 6), top_pair,
               top_pair.couplings());
  check_spin_tensors(find_label("sub.olc", "sctree_polvect", top_pair), top_pair);
  check_spin_tensors(find_label("real.olc", "sctree_polvect", top_pair_jet), top_pair_jet);
}
