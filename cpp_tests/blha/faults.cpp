// What a host's process needs of the plugin: no signal, one message for each kind of failure, and
// no foreign symbols.

#include "host.hpp"

#include <cfenv>
#include <cmath>
#include <cstdlib>
#include <dlfcn.h>
#include <pthread.h>

namespace {

void require_failure(int label, const double *momenta, int size) {
  Doubles rval(size);
  double accuracy = 0;
  OLP_EvalSubProcess2(&label, momenta, &z_mass, rval.data(), &accuracy);
  for (const double value : rval) require(std::isnan(value), "a failure gives NaN");
  require(accuracy > 1, "a failure gives a bad accuracy");
}

template <class Work> void require_one_message(const std::string &part, Work work) {
  const auto lines = messages_of([&] {
    for (int repeat = 1; repeat <= 3; ++repeat) work(repeat);
  });
  require(lines.size() == 1 && lines[0].find(part) != std::string::npos, "one line on " + part);
}

void *check_all_types(void *) {
  check_tree(evaluate(1, four_gluons, 1)[0], four_gluons, 1);
  check_colour(evaluate(2, four_gluons, 6), four_gluons, 1);
  check_spin_colour(evaluate(3, four_gluons, 32), four_gluons, 1);
  return nullptr;
}

void failures_are_nan_and_reported_once() {
  const Doubles good = four_gluons.blha_momenta();
  require_one_message("label 99", [&](int) { require_failure(99, good.data(), 1); });
  require_one_message("NULL", [&](int) { require_failure(1, nullptr, 1); });
  require_one_message("ol_evaluate_sc", [&](int) { require_failure(4, good.data(), 1); });
  require_one_message("\"mass(99)\"", [](int) { require(set("mass(99)", 1) == 2, "ignored"); });
  require_one_message("phase-space generator", [](int) {
    double weight = 1;
    OLP_PhaseSpacePoint(nullptr, nullptr, nullptr, nullptr, &weight);
    require(weight < 0, "Herwig is made to stop");
  });
  for (const auto &[label, size] : {std::pair{1, 1}, {2, 6}, {3, 32}}) {
    Doubles bad = good;
    require_one_message("NaN or infinite", [&, label = label, size = size](int leg) {
      bad = good;
      bad[5 * leg] = NAN;
      require_failure(label, bad.data(), size);
    });
  }
  Doubles res(4);
  const Momentum timelike = {1, 0, 0, 0};
  for (const int emitter : {5, 1})
    require_one_message(emitter == 1 ? "spin vector" : "emitter", [&](int) {
      res.assign(4, 0);
      ol_evaluate_sc(4, good.data(), emitter, timelike.data(), res.data());
      require(std::isnan(res[0]) && std::isnan(res[3]), "a bad argument gives NaN");
    });
}

void null_pointers_are_harmless() {
  int status = 1;
  OLP_Start(nullptr, &status);
  require(status == 0, "no file does not start");
  OLP_Order(nullptr, nullptr, nullptr);
  OLP_Info(nullptr, nullptr, nullptr);
  OLP_SetParameter("alphas", nullptr, nullptr, nullptr);
  OLP_GetParameter(nullptr, nullptr, nullptr, nullptr);
  OLP_Option(nullptr, nullptr);
  OLP_PrintParameter(nullptr);
  OLP_EvalSubProcess(1, nullptr, 0, nullptr, nullptr);
  OLP_EvalSubProcess2(nullptr, nullptr, nullptr, nullptr, nullptr);
  OLP_Polvec(nullptr, nullptr, nullptr);
  ol_setparameter_string(nullptr, nullptr);
  ol_getparameter_double(nullptr, nullptr);
  ol_evaluate_sc(4, nullptr, 1, nullptr, nullptr);
  ol_evaluate_scpowheg(4, nullptr, 1, nullptr, nullptr);
  OLP_PhaseSpacePoint(nullptr, nullptr, nullptr, nullptr, nullptr);
  ol_welcome(nullptr);
  ol_setparameter_double(nullptr, 1);
  ol_getparameter_int(nullptr, nullptr);
  require(ol_register_process(nullptr, 1) == -1, "no process has no id");
  ol_phase_space_point(1, 100, nullptr);
  ol_evaluate_tree(1, nullptr, nullptr);
  ol_evaluate_ccmatrix(1, nullptr, nullptr, nullptr, nullptr);
  ol_evaluate_loop(1, nullptr, nullptr, nullptr, nullptr);
  ol_tree_colbasis_dim(1, nullptr, nullptr, nullptr);
  ol_tree_colbasis(1, nullptr, nullptr);
  ol_tree_colourflow(1, nullptr);
  ol_evaluate_tree_colvect(1, nullptr, nullptr, nullptr);
}

void threads_with_small_stacks_agree() {
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, 128 * 1024);
  // A new mass makes the threads race to compile.
  set("mass(6)", 180);
  pthread_t threads[4];
  for (pthread_t &thread : threads)
    require(pthread_create(&thread, &attributes, check_all_types, nullptr) == 0, "a thread starts");
  for (pthread_t thread : threads) pthread_join(thread, nullptr);
  pthread_attr_destroy(&attributes);
}

void the_environment_selects_conventions_for_good() {
  OLP_Finalize();
  write_file("plain.lh", "AmplitudeType Tree\n21 21 -> 21 21\n");
  setenv("BORNITE_OLP_CONVENTIONS", "gossam", 1);
  require(sign("plain.lh", "plain.olc") == -2, "unknown conventions are refused");
  setenv("BORNITE_OLP_CONVENTIONS", "gosam", 1);
  require(sign("plain.lh", "plain.olc") == 1, "GoSam's conventions are known");
  unsetenv("BORNITE_OLP_CONVENTIONS");
  require(start("plain.olc") == 1, "the contract starts");
  check_tree(evaluate(1, four_gluons, 4)[3], four_gluons, 1);
}

} // namespace

int main() {
#ifdef __GLIBC__
  feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
  const int traps = fegetexcept();
#endif
  std::string order;
  for (const char *type : {"Tree", "ccTree", "scTree", "sctree_polvect"})
    order += std::string("AmplitudeType ") + type + "\n21 21 -> 21 21\n";
  write_file("order.lh", order);
  require(start("order.lh") == 1, "the order starts");

  failures_are_nan_and_reported_once();
  messages_of(null_pointers_are_harmless);
  require(messages_of([] { check_all_types(nullptr); }).empty(), "good calls print nothing");
  threads_with_small_stacks_agree();
  the_environment_selects_conventions_for_good();
#ifdef __GLIBC__
  require(fegetexcept() == traps, "the host's traps stay on");
  require(dlsym(RTLD_DEFAULT, "OLP_Start") && !dlsym(RTLD_DEFAULT, "bornite_evaluate"),
          "the plugin does not export the core");
#endif
}
