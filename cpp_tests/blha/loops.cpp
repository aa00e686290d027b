// Loops from a second provider. The arguments are the one that signs as it starts, the one that has
// OLP_Order, and the plugin itself. Then come those with the habits of OpenLoops, VBFNLO and GoSam,
// and the first two again without their names.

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

// At mu^2 = s, the loop is B alpha_s C_F / (2 pi) times (-2, -3, pi^2 - 8), and at another scale
// that times (mu^2 / s)^eps.
void check_loop(const Doubles &found, double tree, double coupling, double mu = 100) {
  const double factor = tree * coupling * 2 / (3 * pi), log = 2 * std::log(mu / 100);
  const Doubles expected = {-2 * factor, (-3 - 2 * log) * factor,
                            (pi * pi - 8 - 3 * log - log * log) * factor, tree};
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

// Every point must fail, and not only the one that has the message.
void require_no_loop(const std::string &cause, double mu = 100) {
  const auto fails = [mu] { require(std::isnan(results(1, 4, mu)[2]), "the loop is NaN"); };
  require_message(cause, fails);
  fails();
}

void start_with(const std::string &provider, const std::string &settings = "") {
  OLP_Finalize();
  set_parameters();
  write_file("order.lh", "Extra LoopProvider " + provider + "\n" + settings + order);
  require(start("order.lh") == 1, "the order starts");
}

// This test runs first, while the provider has its own defaults.
void another_born_is_an_error(const std::string &provider) {
  write_file("order.lh", "Extra LoopProvider " + provider + "\n" + order);
  require(start("order.lh") == 1, "the order starts");
  require_no_loop("has the Born");
  set_parameters();
  check_all();
  OLP_Finalize();
}

void openloops_gets_both_scales(const std::string &provider, const std::string &nameless) {
  start_with(provider);
  const double tree = results(2, 1)[0];
  for (const double mu : {300, 30}) check_loop(results(1, 4, mu), tree, alpha_s, mu);
  set("mureg", 50);
  check_loop(results(1, 4, 300), tree, alpha_s, 50);
  for (const char *name : {"mu", "muren", "mureg"}) {
    ol_setparameter_double("mu", 200);
    ol_setparameter_double(name, 300);
    double born = 0, accuracy = 1;
    Doubles terms(3);
    ol_evaluate_loop(1, point.data(), &born, terms.data(), &accuracy);
    const double regulator = name == std::string("muren") ? 200 : 300;
    check_loop({terms[2], terms[1], terms[0], born}, tree, alpha_s, regulator);
  }
  start_with(nameless);
  require_no_loop("has the poles", 300);
}

void vbfnlo_is_averaged_as_ordered(const std::string &provider, const std::string &nameless) {
  for (const char *settings : {"", "MatrixElementSquareType CHsummed\n", "Extra HelAvgInitial no\n"}) {
    start_with(provider, settings);
    check_all();
  }
  start_with(nameless);
  require_no_loop("has the Born");
}

// Sherpa passes 1 for alpha_s, and divides by 1 / (2 pi).
void a_stripped_loop_has_the_coupling_of_its_call(const std::string &provider) {
  start_with(provider, "OperationMode CouplingsStrippedOff\n");
  for (const double coupling : {1.0, 0.1}) {
    Doubles rval(4);
    OLP_EvalSubProcess(1, point.data(), 300, &coupling, rval.data());
    check_loop(rval, results(2, 1)[0], coupling, 300);
  }
  require_no_loop("call OLP_EvalSubProcess");
  start_with(provider);
  check_all();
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
  const double finite = results(1, 4)[2];
  require(set("finite_factor", 2) == 1, "a name that only the provider knows is set");
  require_close(results(1, 4)[2], 2 * finite, finite, "the finite part that it doubles");
  set("finite_factor", 1);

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

// The contract is signed beforehand, as GoSam's is, with the loops in another sequence.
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
    another_born_is_an_error(quoted(provider));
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
  openloops_gets_both_scales(quoted(arguments[4]), quoted(arguments[7]));
  vbfnlo_is_averaged_as_ordered(quoted(arguments[5]), quoted(arguments[8]));
  a_stripped_loop_has_the_coupling_of_its_call(quoted(arguments[6]));
  require_refusal(order, "no loops");
  require_refusal("Extra LoopProvider ./missing.so\n" + order, "missing.so");
  require_refusal("Extra LoopProvider " + quoted(arguments[3]) + "\n" + order, "it is bornite");
}
