// Decay chains, spin densities, and texts with several processes.

#include "testing.hpp"

int main() {
  const bornite::Model model;
  const bornite::Process chain(model, "g g > t t~, (t > b w+, w+ > e+ ve)");
  const auto resonances = chain.resonances();
  check(resonances.size() == 2 && resonances[0].pdg == 6 && resonances[1].pdg == 24, "the codes");
  check(resonances[1].first_leg == 3 && resonances[1].last_leg == 4, "the legs of the W");
  check(bornite::Process(model, "g g > t t~").resonances().empty(), "no resonance");

  const Point p = chain.random_point(1000, 1);
  const bornite::SpinDensity of_legs = chain.spin_density(p, 0, 5);
  const bornite::SpinDensity of_resonances = chain.spin_density(p, 6, 7, 0.1);
  double trace = 0, sum = 0;
  for (std::size_t a = 0; a < 9; ++a) {
    trace += of_legs[a][a].real();
    for (const auto &entry : of_resonances[a]) sum += entry.real();
  }
  check_close(trace, chain.evaluate(p), 1e-12, "the trace of two legs");
  check_close(sum, chain.evaluate(p, 0.1), 1e-10, "the sum for two resonances");
  check_throws(BORNITE_INVALID_ARGUMENT, "out of range", [&] { chain.spin_density(p, 0, 8); });

  const auto sets = bornite::Channels::several(model, "generate p p > z\nadd process p p > z j");
  check(sets.size() == 2 && sets[0].n_legs() == 3 && sets[1].n_legs() == 4, "two sets");
  check(sets[1].count() == bornite::Channels(model, "p p > z j").count(), "the second set");
  check_throws(BORNITE_UNKNOWN_PARTICLE, "zz",
               [&] { bornite::Channels::several(model, "generate p p > zz"); });
}
