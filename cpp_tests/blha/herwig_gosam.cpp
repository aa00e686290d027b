// Herwig's GoSam module: searches the contract for its own text, and reads a summed Tree from
// rval[3].

#include "host.hpp"

int main() {
  write_file("order.lh", "# OLP order file created by Herwig/Matchbox for GoSam\n\n"
                         "InterfaceVersion         BLHA2\nMatrixElementSquareType  CHsummed\n"
                         "CorrectionType QCD\nIRregularisation CDR\nMassiveParticles 6 \n\n"
                         "AlphasPower 1\nAlphaPower 0\n\nAlphasPower 3\nAlphaPower 0\n\n"
                         "AmplitudeType Tree\n21 21 -> 6 -6 21 \n\n"
                         "AmplitudeType ccTree\n21 21 -> 6 -6 21 \n\n"
                         "AmplitudeType scTree\n21 21 -> 6 -6 21 \n\n"
                         "AlphasPower 1\nAlphaPower 2\n\n"
                         "AmplitudeType Tree\n2 -2 -> -11 11 21 \n");
  require(sign("order.lh", "contract.lh") == 1, "the order is signed");
  const auto results = [](const char *type, const Reference &reference, int size) {
    return evaluate(find_label("contract.lh", type, reference), reference, size);
  };

  // Three of Herwig's electroweak schemes.
  using Inputs = std::vector<std::pair<const char *, double>>;
  for (const Inputs &inputs : {Inputs{{"mass(23)", z_mass}, {"mass(24)", w_mass}, {"Gf", g_fermi}},
                               Inputs{{"Gf", g_fermi}, {"alpha", alpha}, {"sw2", sin2_theta}},
                               Inputs{{"mass(23)", z_mass}, {"alpha", alpha}, {"sw2", sin2_theta}}}) {
    OLP_Finalize();
    require(start("contract.lh") == 1, "the contract starts");
    for (const auto &[name, value] : inputs) set(name, value);
    set("width(23)", z_width);
    set("width(24)", w_width);
    set_particle(25);
    set("alphaS", alpha_s);
    set_particle(6);

    const double factor = top_pair_jet.divisor * top_pair_jet.couplings();
    check_tree(results("Tree", top_pair_jet, 7)[3], top_pair_jet, factor);
    check_colour(results("ccTree", top_pair_jet, 10), top_pair_jet, factor);
    check_spin_colour(results("scTree", top_pair_jet, 50), top_pair_jet, factor);
    check_tree(results("Tree", drell_yan_jet, 7)[3], drell_yan_jet,
               drell_yan_jet.divisor * drell_yan_jet.couplings());
  }
}
