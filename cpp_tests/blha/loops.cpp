// Loops from a second provider. The arguments are the one that signs as it starts, the one that has
// OLP_Order, and the plugin itself.

#include "host.hpp"

#include <cmath>
#include <cstdlib>

namespace {

const Doubles point = {50, 0,  0, 50, 0, 50, 0,   0, -50, 0, //
                       50, 40, 0, 30, 0, 50, -40, 0, -30, 0};
const double pi = std::acos(-1.0);

// Labels 1 and 3 are loops, and 2 and 4 their trees.
const std::string order = "InterfaceVersion BLHA2\nCorrectionType QCD\nExtra precision 2\n"
                          "AlphasPower 0\nAlphaPower 2\n"
                          "AmplitudeType Loop\n2 -2 -> 11 -11\nAmplitudeType Tree\n2 -2 -> 11 -11\n"
                          "AmplitudeType Loop\n-1 1 -> 11 -11\nAmplitudeType Tree\n-1 1 -> 11 -11\n";

Doubles results(int label, int size, double mu = 100) {
  Doubles rval(size);
  double accuracy = -1;
  OLP_EvalSubProcess2(&label, point.data(), &mu, rval.data(), &accuracy);
  return rval;
}

void set_parameters() {
  for (const int code : {23, 24}) set_particle(code);
  set("alpha", alpha);
  set("alphas", alpha_s);
}

// At mu^2 = s, the loop is B alpha_s C_F / (2 pi) times (-2, -3, pi^2 - 8).
void check_loop(const Doubles &found, double tree, double coupling) {
  const double factor = tree * coupling * 2 / (3 * pi);
  const Doubles expected = {-2 * factor, -3 * factor, (pi * pi - 8) * factor, tree};
  for (int i = 0; i < 4; ++i) require_close(found[i], expected[i], factor, "a term of the loop");
}

void check_all(double coupling = alpha_s) {
  for (const int label : {1, 3}) check_loop(results(label, 4), results(label + 1, 1)[0], coupling);
}

void require_message(const std::string &part, const std::function<void()> &work) {
  bool found = false;
  for (const std::string &line : messages_of(work)) found |= line.find(part) != line.npos;
  require(found, "a message on " + part);
}

void require_refusal(const std::string &text, const std::string &cause) {
  write_file("refused.lh", text);
  require_message(cause, [] { require(start("refused.lh") == 0, "the order is refused"); });
}

// It runs first, while the provider has its own defaults.
void other_parameters_are_noticed(const std::string &provider) {
  write_file("order.lh", "Extra LoopProvider " + provider + "\n" + order);
  require(start("order.lh") == 1, "the order starts");
  require_message("other Borns", [] { results(1, 4); });
  OLP_Finalize();
}

void parameters_reach_the_provider(const std::string &provider) {
  set_parameters();
  write_file("order.lh", "Extra LoopProvider " + provider + "\nExtra its_own_keyword 1\n" + order);
  require(sign("order.lh", "order.olc") == 1 && start("order.olc") == 1, "both sign and start");
  require(messages_of([] { check_all(); }).empty(), "the two agree on the Born");

  set("mass(23)", 95);
  set("alphas", 0.12);
  check_all(0.12);
  require(set("scale_of_loops", 2) == 1, "a name that only the provider knows is set");
  check_all(0.24);
  set("scale_of_loops", 1);

  const Doubles low = results(1, 4), high = results(1, 4, 200);
  require_close(high[1] - low[1], std::log(4.0) * low[0], low[0], "the single pole at another mu");
  Doubles rval(4);
  OLP_EvalSubProcess(1, point.data(), 100, &alpha_s, rval.data());
  check_loop(rval, low[3], alpha_s);
  OLP_Finalize();
}

void the_contract_records_the_environment(const std::string &provider) {
  write_file("order.lh", order);
  setenv("BORNITE_OLP_LOOPS", provider.c_str(), 1);
  require(sign("order.lh", "order.olc") == 1, "the variable names the provider");
  unsetenv("BORNITE_OLP_LOOPS");
  require(start("order.olc") == 1, "the contract starts without it");
  set_parameters();
  check_all();
  OLP_Finalize();
}

// As GoSam's is, with the loops in another sequence.
void a_contract_may_be_signed_beforehand(const std::string &provider) {
  write_file("own contract", "AlphasPower 0 | OK\n-1 1 -> 11 -11 | 1 101\n2 -2 -> 11 -11 | 1 102\n");
  const std::string head = "Extra LoopProvider " + provider + "\nExtra LoopContract 'own contract'\n";
  write_file("order.lh", head + order);
  set_parameters();
  require(start("order.lh") == 1, "the order starts");
  check_all();
  require_refusal(head + "4 -4 -> 11 -11\n", "has not answered");
  OLP_Finalize();
}

void a_label_that_the_provider_reuses_is_not_evaluated(const std::string &provider) {
  write_file("order.lh", "Extra LoopProvider " + provider + "\n" + order);
  write_file("second.lh", "Extra LoopProvider " + provider + "\n3 -3 -> 13 -13\n");
  require(start("order.lh") == 1 && start("second.lh") == 1, "both orders start");
  require_message("two contracts", [] { require(std::isnan(results(1, 4)[2]), "it gives NaN"); });
  OLP_Finalize();
}

// Sherpa relies on OpenLoops' complex masses, and never sets them.
void registered_loops_have_the_defaults_of_openloops(const std::string &provider) {
  require_message("no loops", [] { require(ol_register_process("2 -2 -> 11 -11", 11) < 0, "no id"); });
  setenv("BORNITE_OLP_LOOPS", provider.c_str(), 1);
  ol_setparameter_int("ew_scheme", 2);
  ol_setparameter_double("width(23)", z_width);
  const int ids[] = {ol_register_process("2 -2 -> 11 -11", 11), ol_register_process("d~ d > e- e+", 11)};
  require_message("not Drell-Yan", [] { require(ol_register_process("0 0 -> 6 -6", 11) < 0, "no id"); });
  unsetenv("BORNITE_OLP_LOOPS");
  ol_setparameter_double("alpha", alpha);
  ol_setparameter_double("alphas", alpha_s);
  ol_setparameter_double("mu", 100);
  for (const int id : ids) {
    double tree = 0, born = 0, accuracy = 1;
    Doubles terms(3);
    ol_evaluate_tree(id, point.data(), &tree);
    ol_evaluate_loop(id, point.data(), &born, terms.data(), &accuracy);
    check_loop({terms[2], terms[1], terms[0], born}, tree, alpha_s);
    require(accuracy == 1e-14, "the accuracy is the provider's");
  }
  set("use_cms", 0);
  OLP_Finalize();
}

} // namespace

int main(int, char **arguments) {
  const auto quoted = [](const std::string &path) { return '"' + path + '"'; };
  for (const std::string provider : {arguments[1], arguments[2]}) {
    other_parameters_are_noticed(quoted(provider));
    parameters_reach_the_provider(quoted(provider));
    the_contract_records_the_environment(provider);
    a_label_that_the_provider_reuses_is_not_evaluated(quoted(provider));
    registered_loops_have_the_defaults_of_openloops(provider);
    const std::string head = "Extra LoopProvider " + quoted(provider) + "\n";
    require_refusal(head + "21 21 -> 6 -6\n", "not Drell-Yan");
    require_refusal(head + "IRregularisation DRED\n" + order, "IRregularisation DRED");
    require_refusal(head + "AmplitudeType LoopInduced\n21 21 -> 25\n", "only the type Loop");
  }
  a_contract_may_be_signed_beforehand(quoted(arguments[2]));
  require_refusal(order, "no loops");
  require_refusal("Extra LoopProvider ./missing.so\n" + order, "missing.so");
  require_refusal("Extra LoopProvider " + quoted(arguments[3]) + "\n" + order, "it is bornite");
}
