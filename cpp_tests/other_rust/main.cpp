// The static archive in one program with another Rust archive.

#include "../testing.hpp"

extern "C" std::size_t other_caught_length(std::size_t length);

int main() {
  bornite::Model model;
  model.set("alpha_s", unit_coupling);
  const bornite::Process process(model, "g g > g g");
  check(other_caught_length(7) == 7, "the other library unwinds");
  check_close(process.evaluate(two_to_two), four_gluons, 1e-13, "g g > g g");
}
