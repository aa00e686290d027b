// WHIZARD in its GoSam mode: an averaged Tree in rval[3], and 60 doubles for results.

#include "whizard.hpp"

#include <cmath>

int main() {
  const std::string head = "InterfaceVersion BLHA2\nCorrectionType QCD\nIRregularisation CDR\n"
                           "MassiveParticleScheme OnShell\nCouplingPower QCD 1\n"
                           "CouplingPower QED 2\nEWScheme alphaGF\n"
                           "MassiveParticles  5  6 13 15 23 24 25\n\nDebugUnstable True\n\n";
  const std::string legs = "-11  11 ->   2  -2  21\n\n";
  write_file("sub.olp", head + "AmplitudeType Tree\n" + legs + "AmplitudeType ccTree\n" + legs +
                            "AmplitudeType scTree\n" + legs);
  require(sign("sub.olp", "sub.olc") == 1, "the order is signed");
  check_layout("sub.olc");
  start("sub.olc");
  set_masses();
  require(set("GF", g_fermi) == 1, "GF is set");
  print_banner();

  const auto results = [](const char *type, int size) {
    require(set("alphaS", alpha_s) == 1, "alphaS is set");
    return evaluate(find_label("sub.olc", type, three_jets), three_jets, size);
  };
  const double factor = three_jets.couplings();
  check_tree(results("Tree", buffer_size)[3], three_jets, factor);
  check_colour(results("ccTree", 10), three_jets, factor);
  check_spin_colour(results("scTree", buffer_size), three_jets, factor);

  write_file("six.olp", head + "CouplingPower QCD 2\nAmplitudeType scTree\n11 -11 -> 2 -2 21 21\n");
  require(sign("six.olp", "six.olc") == -2, "an scTree that overflows the buffer is refused");

  // Two components in one copy of the library would both claim label 1.
  write_file("real.olp", head + "AmplitudeType Tree\n11 -11 -> 1 -1 21\n");
  require(sign("real.olp", "real.olc") == 1 && start("real.olc") == 0, "a clash is refused");
  Doubles rval(buffer_size);
  const int label = 1;
  double accuracy = 0;
  OLP_EvalSubProcess2(&label, three_jets.blha_momenta().data(), &z_mass, rval.data(), &accuracy);
  require(std::isnan(rval[3]) && accuracy > 1, "a label with two meanings gives NaN");
}
