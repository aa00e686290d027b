// Herwig's OpenLoops module: sets parameters first, hands the order to OLP_Start, names no
// electroweak power, and wants averaged values.

#include "host.hpp"

#include <cstdio>

int main() {
  // This reference is `w_two_jets` with V_us, of modulus 0.5, in place of V_ud = 1.
  Reference strange = w_two_jets;
  strange.line = "2 -3 -> -11 12 21 21";
  write_file("order.lh", "CorrectionType QCD\nIRregularization CDR\n"
                         "extra answerfile      ./Answer.lh\nextra psp_tolerance 12\n"
                         "extra use_cms 0\nmodel sm_ckm\nextra ckmorder 1\nextra vckmdu 0.8\n"
                         "extra vckmsu 0.3\nextra vckmidu 0\nextra vckmisu -0.4\nextra preset 2 \n"
                         "\n\nCouplingPower QCD       2\n\n#AlphasPower 2\n"
                         "AmplitudeType Tree\n2 -1 -> -11 12 21 21 \n2 -3 -> -11 12 21 21 \n\n"
                         "AmplitudeType ccTree\n2 -3 -> -11 12 21 21 \n\n"
                         "AmplitudeType sctree_polvect\n2 -3 -> -11 12 21 21 \n");
  std::remove("Answer.lh");

  // The second start must give the labels that Herwig stored after the first.
  for (int step = 0; step < 2; ++step) {
    ol_setparameter_string("stability_logdir", "./OpenLoops.StabilityLog");
    ol_setparameter_string("install_path", ".");
    for (const int code : {1, 2, 3, 4, 5, 6, 15, 23, 24, 25}) set_particle(code);
    set("alphas", alpha_s);
    set("alpha", alpha);
    require(start("order.lh") == 1, "the order starts");
    require(find_label("Answer.lh", "Tree", w_two_jets) == 1 &&
                find_label("Answer.lh", "Tree", strange) == 2 &&
                find_label("Answer.lh", "ccTree", strange) == 3 &&
                find_label("Answer.lh", "sctree_polvect", strange) == 4,
            "the labels count from 1");

    const double factor = 0.25 * strange.couplings();
    check_tree(evaluate(1, w_two_jets, 7)[0], w_two_jets, 0.64 * w_two_jets.couplings());
    check_tree(evaluate(2, strange, 7)[0], strange, factor);
    check_colour(evaluate(3, strange, 15), strange, factor);
    Doubles results(6);
    for (const auto &[i, v, values] : strange.spin_colour) {
      ol_evaluate_sc(4, strange.blha_momenta().data(), i + 1, v.data(), results.data());
      const double weight = factor / (v[1] * v[1] + v[2] * v[2] + v[3] * v[3] - v[0] * v[0]);
      for (int j = 0; j < 6; ++j)
        require_close(results[j], weight * values[j], weight * values[i], "ol_evaluate_sc");
    }
    const Momentum across_beam = {0, 1, 0, 0};
    ol_evaluate_sc(4, strange.blha_momenta().data(), 1, across_beam.data(), results.data());
    require(results == Doubles(6), "a quark has no spin correlation");
  }
}
