#include <bornite.hpp>
#include <cstdio>

int main() {
  bornite::Model model;
  model.set("mass(6)", 172.5);
  const bornite::Process process(model, "g g > t t~ g");
  const auto p = process.random_point(1000.0, 1); // or your own (E, px, py, pz) for each leg
  std::printf("|M|^2 = %.8e, <T0.T2> = %.8e\n", process.evaluate(p),
              process.correlators(p).colour(0, 2));
}
