// A program that is linked to another provider first. That one has the plain names of the accord,
// and the plugin's other names must still be the plugin's.

#include "host.hpp"

extern "C" void olp_evalsubprocess2_(const int *, const double *, const double *, double *, double *);

int main() {
  require(set("finite_factor", 1) == 1, "OLP_SetParameter is the other provider's");

  write_file("order.lh", "AmplitudeType Tree\n" + four_gluons.line + "\n");
  int status = 0;
  OLP_Order_VBFNLO("order.lh", "order.olc", &status);
  require(status == 1, "the plugin signs");
  OLP_Start_VBFNLO("order.olc", &status);
  require(status == 1, "the plugin starts");
  OLP_SetParameter_VBFNLO("alphas", &alpha_s, nullptr, &status);
  for (const Evaluate function : {OLP_EvalSubProcess2_VBFNLO, olp_evalsubprocess2_})
    check_tree(evaluate(1, four_gluons, 1, function)[0], four_gluons, four_gluons.couplings());
}
