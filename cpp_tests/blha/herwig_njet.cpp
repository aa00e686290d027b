// Herwig's NJet module: BLHA1 calls in NJet's namespace, summed values, and a status of exactly 1
// for every parameter.

#define BORNITE_OLP_AS_NJET
#include "host.hpp"

namespace {

Doubles evaluate_blha1(int label, int size) {
  Doubles results(size);
  NJet::LH_OLP::OLP_EvalSubProcess(label, four_gluons.blha_momenta().data(), 100, &alpha_s,
                                   results.data());
  return results;
}

} // namespace

int main() {
  const std::string trees = "InterfaceVersion BLHA2\nModel SM\nCorrectionType QCD\n"
                            "IRregularisation CDR\nExtra HelAvgInitial no\nExtra ColAvgInitial no\n"
                            "Extra MCSymmetrizeFinal no\nNJetReturnAccuracy yes\n"
                            "NJetRenormalize yes\nSetParameter qcd(nf) 5\nNJetNf 5\n"
                            "AlphasPower 2\nAlphaPower 0\n"
                            "AmplitudeType tree\n21 21 -> 21 21 \n"
                            "AmplitudeType cctree\n21 21 -> 21 21 \n"
                            "AmplitudeType sctree\n21 21 -> 21 21 \n";
  write_file("order.lh", trees + "AmplitudeType loop\n21 21 -> 21 21 \n");
  require(sign("order.lh", "contract.lh") == -2, "a loop is refused");
  require(start("contract.lh") == 0, "a contract with a loop does not start");

  write_file("order.lh", trees);
  require(sign("order.lh", "contract.lh") == 1, "the order is signed");
  require(start("contract.lh") == 1, "the contract starts");
  const std::pair<const char *, double> parameters[] = {
      {"alpha", alpha},       {"mass(23)", z_mass},   {"mass(24)", w_mass},
      {"width(23)", z_width}, {"width(24)", w_width}, {"sw2", sin2_theta}};
  for (const auto &[name, value] : parameters)
    require(set(name, value) == 1, std::string(name) + " is set");

  const double factor = four_gluons.divisor * four_gluons.couplings();
  check_tree(evaluate_blha1(1, 7)[0], four_gluons, factor);
  check_colour(evaluate_blha1(2, 6), four_gluons, factor);
  check_spin_colour(evaluate_blha1(3, 32), four_gluons, factor);
}
