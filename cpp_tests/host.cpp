// A demanding host: it traps floating-point exceptions, and its threads share one handle.

#include "testing.hpp"

#include <cfenv>
#include <thread>
#ifdef __SSE__
#include <xmmintrin.h>
#endif

using bornite::Model;
using bornite::Process;

namespace {

/// On x86, fegetexcept reads only the x87 unit, while doubles are computed by the SSE unit.
std::pair<int, unsigned> trap_settings() {
#ifdef __SSE__
  return {fegetexcept(), _MM_GET_EXCEPTION_MASK()};
#else
  return {fegetexcept(), 0};
#endif
}

/// Batches that leave padding lanes, with gluons along the beam, and then a bad point.
void evaluate_on(const Model &model) {
  const Process process(model, "g g > g g");
  for (std::size_t size : {1, 3, 5, 9}) {
    Numbers born(size + 1, -1), expected(size, four_gluons);
    expected.push_back(-1);
    process.evaluate_batch(repeated(two_to_two, size), {born.data(), size},
                           Numbers(size, unit_coupling));
    check_close(born, expected, 1e-13, "a batch on " + process.backend());
  }
  check_close(process.correlators(two_to_two, unit_coupling).born(), four_gluons, 1e-13, "born");
  const Point forward = {two_to_two[0], two_to_two[1], two_to_two[0], two_to_two[1]};
  check_throws(BORNITE_BAD_POINT, "singular", [&] { process.evaluate(forward); });

  const Process real(model, "g g > t t~ g");
  const Point p = real.random_point(1000, 1);
  check(std::isfinite(bornite::Dipoles(real).subtracted(p)), "dipoles");
  check(real.insertion_i(p, 91)[0] > 0, "I");
}

void with_traps() {
  feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
  const auto traps = trap_settings();
  int backends = 0;
  for (const char *backend : {"avx512", "avx2", "neon", "scalar"}) {
    Model model;
    if (bornite_model_set_backend(model.handle(), backend) == BORNITE_UNSUPPORTED) continue;
    evaluate_on(model);
    ++backends;
  }
  check(backends > 0, "some back end runs");
  check(trap_settings() == traps, "the host's traps are as it set them");
  check(!std::fetestexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW), "no flag is left raised");
  fedisableexcept(FE_ALL_EXCEPT);
}

/// Threads race to the first correlator call, and each has a last error of its own.
void on_threads() {
  const Process process(Model(), "g g > t t~ g");
  Numbers found(4), expected;
  std::vector<std::thread> threads;
  for (std::size_t i = 0; i < found.size(); ++i) {
    threads.emplace_back([&, i] {
      found[i] = process.correlators(process.random_point(1000, i)).colour(0, 4);
      const std::string name = "thread_" + std::to_string(i);
      check_throws(BORNITE_UNKNOWN_PARAMETER, name, [&] { Model().get(name); });
    });
  }
  for (std::size_t i = 0; i < threads.size(); ++i) threads[i].join();
  for (std::size_t i = 0; i < found.size(); ++i) {
    expected.push_back(process.correlators(process.random_point(1000, i)).colour(0, 4));
  }
  check(found == expected, "threads get the values of a single thread");
}

} // namespace

int main() {
  with_traps();
  on_threads();
}
