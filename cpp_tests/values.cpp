// The C++ wrapper against values from other programs. The argument is the folder that holds them.

#include "testing.hpp"

#include <numeric>

using bornite::Model;
using bornite::Process;

namespace {

void paper_table(Data data) {
  Model model;
  model.set("average", 0).set("symmetry_factor", 0);
  int rows = 0;
  for (std::string text; !(text = data.line()).empty(); ++rows) {
    const Process process(model, text);
    const Point p = data.point(process.n_legs());
    check_close({process.evaluate(p)}, data.numbers(), 1e-4, text);
  }
  check(rows == 17, "the table has 17 rows");
}

void queries() {
  const std::vector<std::int32_t> pdg = {2, -2, 6, -6, 21, 21};
  const Process process(Model().set("mass(6)", 170).set_backend("scalar"), 2, pdg);
  check(Model().get("mass(6)") == 173, "get");
  check(process.n_legs() == 6 && process.n_incoming() == 2 && process.pdg() == pdg, "legs");
  check(process.masses() == Numbers{0, 0, 170, 170, 0, 0}, "masses");
  check(process.alpha_s_power() == 4 && process.alpha_power() == 0, "powers");
  check(process.average_divisor() == 36 && process.symmetry_divisor() == 2, "divisors");
  check(process.backend() == "scalar", "backend");
  check(bornite::version() == BORNITE_EXPECTED_VERSION, "version");

  Point p = process.random_point(900, 7);
  p[2][0] += 0.1;
  process.put_on_shell(p);
  check_close(p[2][0], std::hypot(170, std::hypot(p[2][1], p[2][2], p[2][3])), 1e-14, "on shell");
}

// The terms of u u > u u go as alpha_s^2, alpha_s and 1, and add up to |M|^2.
void terms() {
  const Process process(Model(), "u u > u u QED=2");
  const auto powers = process.terms();
  check(powers.size() == 3 && powers[0].alpha_s == 2 && powers[2].alpha == 2, "terms");
  const Point p = process.random_point(900, 7);
  const Numbers one = process.evaluate_terms(p);
  check_close(one[0] + one[1] + one[2], process.evaluate(p), 1e-13, "the sum of the terms");
  Numbers many(6);
  process.evaluate_terms_batch(repeated(p, 2), many, Numbers{0.118, 0.236});
  check_close(many, {one[0], one[1], one[2], 4 * one[0], 2 * one[1], one[2]}, 1e-13, "a batch");
}

void correlators(Data data) {
  const Process process(Model(), data.line());
  const Point p = data.point(5);
  const double born = data.numbers().at(0);
  const auto found = process.correlators(p);
  check_close(found.born(), born, 1e-10, "born");
  Numbers colour;
  for (std::size_t i = 0; i < 5; ++i) {
    Numbers row;
    for (std::size_t k = 0; k < 5; ++k) row.push_back(found.colour(i, k));
    check_close(row, data.numbers(), 1e-10, "colour");
    colour.insert(colour.end(), row.begin(), row.end());
  }

  const auto emitter = static_cast<std::size_t>(data.numbers().at(0));
  const bornite::Momentum v = data.point(1)[0], lowered = {v[0], -v[1], -v[2], -v[3]};
  const Numbers spin_colour = data.numbers();
  check_close(process.spin_colour_correlators(p, emitter, v), spin_colour, 1e-10, "spin, colour");
  // T_i.T_i = 3 for a gluon, so the diagonal spin-colour correlator holds the spin tensor.
  double projected = 0;
  for (std::size_t mu = 0; mu < 4; ++mu) {
    for (std::size_t nu = 0; nu < 4; ++nu) {
      projected += lowered[mu] * lowered[nu] * found.spin(emitter, mu, nu);
    }
  }
  check_close(3 * projected, spin_colour[emitter], 1e-10, "spin");

  const auto [value, accuracy] = process.evaluate_with_accuracy(p, 0.236);
  check_close(value, 8 * born, 1e-10, "alpha_s");
  check(0 <= accuracy && accuracy < 1e-10, "accuracy");

  const Point batch = repeated(p, 3);
  Numbers borns(3), colours(75);
  process.evaluate_batch(bornite::as_momenta(batch[0].data(), 15), borns, Numbers{.118, .236, 0});
  check_close(borns, {born, 8 * born, 0}, 1e-10, "a batch");
  process.correlators_batch(batch, {}, {colours.data(), 75}, {});
  check_close(colours, repeated(colour, 3), 1e-12, "colour in a batch");
}

void events() {
  // In u u~ > d d~, a configuration where u and d have the same helicity is (2/9) u^2/s^2.
  const Process process(Model(), "u u~ > d d~");
  const Point &p = two_to_two;
  check_close(process.evaluate_helicity(p, {1, -1, 1, -1}, unit_coupling), 32. / 225, 1e-13, "++");

  const auto a = process.amplitudes(p, {1, -1, 1, -1}, unit_coupling);
  const Numbers matrix = process.colour_matrix();
  double sum = 0;
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    sum += std::real(std::conj(a[i / a.size()]) * matrix[i] * a[i % a.size()]);
  }
  check_close(sum / 36, 32. / 225, 1e-13, "amplitudes");
  check(process.colour_flows().size() == 4 * a.size(), "the basis");

  int same = 0;
  for (int i = 0; i < 34; ++i) {
    const auto helicities = process.pick_helicities(p, (i + 0.5) / 34);
    same += helicities[0] == helicities[2];
    const auto tags = i % 2 ? process.pick_colour_flow(p, 0.5, helicities)
                            : process.pick_colour_flow(p, 0.5);
    check(tags[0][0] > 500 && tags[0] == tags[2] && tags[1] == tags[3], "the colour flow");
  }
  check(same == 32, "helicities are picked by weight");
}

void dipoles(Data data) {
  const bornite::Dipoles dipoles(Process(Model(), data.line()));
  const Point p = data.point(5);
  const double real = data.numbers().at(0);
  const std::size_t count = dipoles.count();
  check(data.numbers() == Numbers{double(count)}, "the number of dipoles");
  Numbers expected(count);
  for (Numbers row; !(row = data.numbers()).empty();) {
    for (std::size_t d = 0; d < count; ++d) {
      const auto legs = dipoles.legs(d);
      check(legs.born_pdg == std::vector{21, 21, 6, -6}, "the Born of a dipole");
      if (legs.emitter == row[0] && legs.emitted == row[1] && legs.spectator == row[2]) {
        expected[d] = row[3];
      }
    }
  }

  const auto found = dipoles.evaluate(p);
  check_close(found.real, real, 1e-9, "real");
  check_close(found.values, expected, 1e-9, "dipoles");
  check(found.mapped.size() == count && dipoles.map(p) == found.mapped, "mapped momenta");
  const Process born(Model(), "g g > t t~");
  for (const Point &mapped : found.mapped) check(born.evaluate(mapped) > 0, "a mapped point");
  const double sum = std::accumulate(expected.begin(), expected.end(), 0.0);
  check_close(dipoles.subtracted(p), real - sum, 1e-8, "real minus dipoles");

  std::vector<std::int32_t> selected(count);
  selected[3] = 1;
  Numbers only(count);
  only[3] = expected[3];
  check_close(dipoles.evaluate_selected(p, selected).values, only, 1e-9, "one dipole");
  check_close(dipoles.subtracted(p, selected, 0.236), 8 * (real - only[3]), 1e-8, "minus one");
}

/// The toy densities of insertion.txt.
double density(int parton, double x) {
  const double valence[] = {1, 2, 0.3, 0.2, 0.1};
  if (std::abs(parton) == 6) return 0;
  if (parton < 0) return 0.2 * std::pow(x, -1.1) * std::pow(1 - x, 7);
  if (parton == 0) return 2 * std::pow(x, -1.1) * std::pow(1 - x, 5);
  return valence[parton - 1] * std::pow(x, -0.7) * std::pow(1 - x, 3);
}

void insertion(Data data) {
  const Process process(Model(), data.line());
  const Point p = data.point(4);
  const Numbers i = data.numbers(), kp = data.numbers();
  const auto poles = process.insertion_i(p, i.at(0));
  check_close(Numbers(poles.begin(), poles.end()), Numbers(i.begin() + 1, i.end()), 1e-9, "I");

  // The midpoint rule in t, where 1 - x = (1 - eta) t^3 tames the end point.
  const int steps = 400;
  const double eta = kp.at(2);
  double total = 0;
  for (int step = 0; step < steps; ++step) {
    const double t = (step + 0.5) / steps, x = 1 - (1 - eta) * t * t * t;
    const auto terms = process.insertion_kp(p, kp[0], static_cast<std::size_t>(kp[1]), eta, x);
    double sum = terms.unshifted * density(0, eta);
    for (int b = -6; b <= 6; ++b) sum += terms.shifted[b + 6] * density(b, eta / x);
    total += sum * 3 * (1 - eta) * t * t / steps;
  }
  check_close(total, kp.at(3), 1e-4, "K + P");
}

} // namespace

int main(int argc, char **argv) {
  check(argc == 2, "the argument is the folder of reference values");
  const std::string folder = argv[1];
  paper_table(Data(folder + "/paper_table.txt"));
  queries();
  terms();
  correlators(Data(folder + "/correlators.txt"));
  events();
  dipoles(Data(folder + "/dipoles.txt"));
  insertion(Data(folder + "/insertion.txt"));
}
