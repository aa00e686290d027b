// Sherpa's BLHA1 interface orders loops by naming no type. Given one, it wants summed values with
// g_s = e = 1 in rval[3].

#include "host.hpp"

#include <cmath>

int main() {
  const std::string settings = "MatrixElementSquareType CHsummed\nCorrectionType QCD\n"
                               "IRregularisation DRED\nAlphasPower 1\nAlphaPower 2\n"
                               "OperationMode CouplingsStrippedOff\n"
                               "ResonanceTreatment FixedWidthScheme\n"
                               "EWRenormalisationScheme alphaMZ\nSuccessiveMultiplicities QCD\n\n"
                               "Z_mass 91.188\nZ_width 2.441404\nW_mass 80.419002445756163\n"
                               "W_width 2.0476\nsin_th_2 0.222246\nH_mass 125\nH_width 0.004\n"
                               "top_mass 173\ntop_width 0\nbottom_mass 0\nbottom_width 0\n\n";
  write_file("order.lh", settings + drell_yan_jet.line);
  require(sign("order.lh", "contract.lh") == -2 && start("contract.lh") == 0, "a loop is refused");
  for (const std::string &line : read_lines("contract.lh")) {
    const char *answer = line.find("->") == line.npos ? " | OK" : " | Error: ";
    require(line.at(0) == '#' || line.find(answer) != line.npos, "the answer in " + line);
  }

  write_file("order.lh", settings + "AmplitudeType Tree\n" + drell_yan_jet.line);
  require(sign("order.lh", "contract.lh") == 1 && start("contract.lh") == 1, "a tree is signed");
  int status = 0;
  OLP_Option("mT=172.5", &status);
  require(status == 1, "an option is accepted");
  Doubles rval(4);
  const double one = 1, four_pi = 4 * std::acos(-1.0);
  OLP_EvalSubProcess(1, drell_yan_jet.blha_momenta().data(), 100, &one, rval.data());
  const double couplings = four_pi * default_alpha_s * std::pow(four_pi * default_alpha, 2);
  check_tree(rval[3], drell_yan_jet, drell_yan_jet.divisor / couplings);
}
