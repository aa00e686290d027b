// Each mistake throws bornite::Error with its status and cause, and spoils nothing.

#include "testing.hpp"

using bornite::Model;
using bornite::Process;

#define REFUSED(status, text, call) check_throws(BORNITE_##status, text, [&] { call; })

int main() {
  Model model;
  REFUSED(UNKNOWN_PARAMETER, "mas(6)", model.set("mas(6)", 1));
  REFUSED(INVALID_VALUE, "mass(6)", model.set("mass(6)", -1));
  REFUSED(INVALID_VALUE, "sse", model.set_backend("sse"));
  REFUSED(FILE_ACCESS, "missing.dat", model.read_slha("missing.dat"));
  REFUSED(UNKNOWN_PARTICLE, "99", Process(model, 2, {21, 21, 99, -99}));
  REFUSED(NO_TREE_AMPLITUDE, "charge", Process(model, "g g > u d~"));
  REFUSED(MEMORY_LIMIT, "memory_limit",
          Process(Model().set("memory_limit", 0.01), "g g > g g g g g g"));

  Process process(model, "g g > g g");
  const Point &p = two_to_two;
  Point batch = repeated(p, 3);
  Numbers born(3, -1), two(2);
  REFUSED(INVALID_ARGUMENT, "momenta has 12 entries", process.evaluate(batch));
  REFUSED(INVALID_ARGUMENT, "11 momenta", process.evaluate_batch({batch.data(), 11}, born));
  REFUSED(INVALID_ARGUMENT, "born has 2 entries", process.evaluate_batch(batch, two));
  REFUSED(INVALID_ARGUMENT, "alpha_s has 2", process.evaluate_batch(batch, born, two));
  REFUSED(INVALID_ARGUMENT, "spin has 2", process.correlators_batch(batch, born, {}, two));
  REFUSED(INVALID_ARGUMENT, "leg 4", process.correlators(p).colour(0, 4));
  REFUSED(INVALID_ARGUMENT, "emitter", process.spin_colour_correlators(p, 4, {0, 0, 1, 0}));
  REFUSED(INVALID_ARGUMENT, "helicities has 2", process.evaluate_helicity(p, {0, 1}));
  REFUSED(INVALID_ARGUMENT, "beam", process.insertion_kp(p, 91, 2, 0.1, 0.5));
  check(born == Numbers(3, -1), "refused calls write nothing");

  const Process real(model, "g g > g g g");
  const bornite::Dipoles dipoles(real);
  REFUSED(INVALID_ARGUMENT, "1000", dipoles.legs(1000));
  REFUSED(INVALID_ARGUMENT, "momenta has 4", dipoles.evaluate(p));
  REFUSED(INVALID_ARGUMENT, "selected has 2", dipoles.subtracted(real.random_point(90, 1), {0, 1}));

  batch[6][1] = std::nan("");
  REFUSED(BAD_POINT, "point 1", process.evaluate_batch(batch, born, Numbers(3, unit_coupling)));
  check(std::isnan(born[1]), "a bad point is NaN");
  check_close({born[0], born[2]}, {four_gluons, four_gluons}, 1e-13, "its neighbours");

  const Model taken = std::move(model);
  REFUSED(NULL_POINTER, "model", model.get("alpha_s"));
  const Process copy = process, moved = std::move(process);
  REFUSED(NULL_POINTER, "moved", process.evaluate(p));
  check_close(copy.evaluate(p, unit_coupling), four_gluons, 1e-13, "a copy");
}
