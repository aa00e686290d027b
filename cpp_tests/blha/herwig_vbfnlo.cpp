// Herwig's VBFNLO module: signs with OLP_Order, never reads the contract, and wants summed values.

#include "host.hpp"

int main() {
  write_file("order.lh", "InterfaceVersion BLHA2\n\nModel SM\nCorrectionType QCD\n"
                         "IRregularisation DRED\nExtra HelAvgInitial no\nExtra ColAvgInitial no\n"
                         "Extra MCSymmetrizeFinal no\n\nAlphasPower 1\nAlphaPower 2\n"
                         "AmplitudeType tree\n2 -2 -> -11 11 21 \n"
                         "AmplitudeType cctree\n2 -2 -> -11 11 21 \n"
                         "AmplitudeType sctree\n2 -2 -> -11 11 21 \n"
                         "AlphasPower 2\nAmplitudeType tree\n2 -1 -> -11 12 21 21 \n");
  require(sign("order.lh", "contract.lh") == 1, "the order is signed");
  int status = 0;
  OLP_Order_VBFNLO("order.lh", "contract.lh", &status);
  require(status == 1, "the order is signed under VBFNLO 3's name");

  // The run step starts anew, and a build for VBFNLO 3 has other names.
  for (const bool suffixed : {false, true}) {
    OLP_Finalize();
    (suffixed ? OLP_Start_VBFNLO : OLP_Start)("contract.lh", &status);
    require(status == 1, "the contract starts");
    const std::pair<const char *, double> parameters[] = {
        {"mass(5)", 0},       {"mass(6)", 173},       {"mass(23)", z_mass},   {"mass(24)", w_mass},
        {"mass(25)", 125},    {"width(23)", z_width}, {"width(24)", w_width}, {"width(25)", 0.004},
        {"alpha", alpha},     {"sw2", sin2_theta},    {"Gf", g_fermi},        {"Nf", 5},
        {"alphas", alpha_s},  {"ranhelsum", 0},       {"anomcoupl", 0},       {"HelicityRN", 0.3},
        {"Nc", 3}};
    for (const auto &[name, value] : parameters) {
      const double zero = 0;
      (suffixed ? OLP_SetParameter_VBFNLO : OLP_SetParameter)(name, &value, &zero, &status);
      require(status != 0, std::string(name) + " is accepted");
    }
    const Evaluate function = suffixed ? OLP_EvalSubProcess2_VBFNLO : OLP_EvalSubProcess2;
    const Reference &born = drell_yan_jet, &real = w_two_jets;
    const double factor = born.divisor * born.couplings();
    check_tree(evaluate(1, born, 4, function)[0], born, factor);
    check_colour(evaluate(2, born, 10, function), born, factor);
    check_spin_colour(evaluate(3, born, 50, function), born, factor);
    check_tree(evaluate(4, real, 4, function)[0], real, real.divisor * real.couplings());
  }
  require(set("Nc", -1) == 0, "the large-N limit is refused");
}
