// p p -> e+ e- at next-to-leading order, as dsigma/dM^2 at a fixed mass of the pair.
//
// The correction is put together from bornite's dipoles and insertion operators, and compared with
// the known MSbar coefficient functions. usage: drell_yan [points [seed [threads]]]

#include "arguments.hpp"
#include "collider.hpp"
#include "vegas.hpp"

#include <cstdio>

using namespace nlo;
using Numbers = std::vector<double>;

namespace {

constexpr double mass = 200, mu_r = 150, mu_f = 100, alpha_s = 0.118;
constexpr double c_f = 4.0 / 3, t_r = 0.5, coupling = alpha_s / (2 * pi);
// Either proton can give the quark. The other choice is the mirror image of the one computed.
constexpr double orientations = 2;

// The densities of the quarks with the couplings of `quark`, each times that of its antiquark.
double annihilation(int quark, const Densities &first, const Densities &second) {
  double sum = 0;
  for (int q = quark; q <= 5; q += 2) sum += first[q] * second[-q];
  return orientations * sum;
}

// The same for a quark or antiquark and a gluon. Summed over the leptons' angles, both give alike.
double compton(int quark, const Densities &first, const Densities &second) {
  double sum = 0;
  for (int q = quark; q <= 5; q += 2) sum += (first[q] + first[-q]) * second[0];
  return orientations * sum;
}

using Luminosity = double (*)(int, const Densities &, const Densities &);

Numbers real_minus_dipoles(const bornite::Dipoles &dipoles, int quark, Luminosity luminosity,
                           const Numbers &r) {
  Numbers values(r.size() / 5), weights;
  std::vector<Momentum> p;
  for (std::size_t i = 0; i < values.size(); ++i) {
    const auto [weight, xi] = real_event(mass, &r[5 * i], p);
    weights.push_back(weight * luminosity(quark, Densities(xi[0]), Densities(xi[1])));
  }
  dipoles.subtracted_batch(p, {}, values);
  for (std::size_t i = 0; i < values.size(); ++i) values[i] *= weights[i];
  return values;
}

// The finite part of the one-loop term over the Born, in units of alpha_s/2pi and with
// (4 pi)^eps/Gamma(1 - eps) taken out. A real calculation gets it from a one-loop program.
double one_loop() {
  const double log = 2 * std::log(mu_r / mass);
  return c_f * (pi * pi - 8 - 3 * log - log * log);
}

// One-loop + I + K + P for a quark and an antiquark from the protons, or K + P for a gluon.
Numbers insertions(const bornite::Process &born, int quark, bool from_gluon, const Numbers &r) {
  const std::size_t n = r.size() / 3;
  std::vector<Momentum> p;
  std::vector<Event> events;
  for (std::size_t i = 0; i < n; ++i) events.push_back(born_event(mass, &r[3 * i], p));

  Numbers values(n), tree(n), poles_and_finite(3 * n);
  if (!from_gluon) {
    born.evaluate_batch(p, tree);
    born.insertion_i_batch(p, Numbers(n, mu_r), poles_and_finite);
    for (std::size_t i = 0; i < n; ++i) {
      const auto [weight, eta] = events[i];
      values[i] = weight * annihilation(quark, Densities(eta[0]), Densities(eta[1])) *
                  (coupling * one_loop() * tree[i] + poles_and_finite[3 * i + 2]);
    }
  }
  for (const std::size_t beam : {0, 1}) {
    Numbers eta(n), x(n), jacobian(n), shifted(13 * n), unshifted(n);
    for (std::size_t i = 0; i < n; ++i) {
      eta[i] = events[i].fraction[beam];
      const Fraction fraction(eta[i], r[3 * i + 2], 1e-9);
      x[i] = std::clamp(fraction.x, eta[i], std::nextafter(1.0, 0.0));
      jacobian[i] = fraction.jacobian;
    }
    born.insertion_kp_batch(p, Numbers(n, mu_f), beam, eta, x, shifted, unshifted);
    const int sign = beam == 0 ? 1 : -1;
    for (std::size_t i = 0; i < n; ++i) {
      const Densities own(eta[i]), parent(eta[i] / x[i]), other(events[i].fraction[1 - beam]);
      const double *kernel = &shifted[13 * i + 6];
      for (int q = quark; q <= 5; q += 2) {
        const double folded =
            from_gluon ? kernel[0] * parent[0]
                       : kernel[sign * quark] * parent[sign * q] + unshifted[i] * own[sign * q];
        values[i] += orientations * events[i].weight * jacobian[i] * folded * other[-sign * q];
      }
    }
  }
  return values;
}

// The midpoint rule on (0, 1).
template <class Function> double integral(int steps, Function f) {
  double sum = 0;
  for (int i = 0; i < steps; ++i) sum += f((i + 0.5) / steps);
  return sum / steps;
}

struct Known {
  double born = 0, annihilation = 0, compton = 0;
};

// Adds one type of quark by the MSbar coefficient functions, with no dipole or insertion operator.
void add_known(const bornite::Process &born, int quark, Known &known) {
  // |M|^2 is quadratic in the cosine of the leptons' angle, so two Gauss points give its mean.
  double unit = 0;
  for (const double cosine : {-1 / std::sqrt(3.0), 1 / std::sqrt(3.0)}) {
    std::vector<Momentum> p;
    const double r[] = {0.5, (1 + cosine) / 2};
    unit += born_event(mass, r, p).weight / 2 * born.evaluate(p);
  }
  const double tau = mass * mass / collider_s, log = 2 * std::log(mass / mu_f);
  const auto flux = [&](Luminosity luminosity, double z) {
    const auto at = [&](double r) {
      const double first = std::pow(tau / z, r);
      return luminosity(quark, Densities(first), Densities(tau / z / first));
    };
    return unit * std::log(tau / z) / std::log(tau) * integral(200, at) / z;
  };
  const auto over_z = [&](auto f) {
    return integral(1000, [&](double r) {
      const double z = std::pow(tau, r * r * r);
      return -3 * r * r * std::log(tau) * z * f(z);
    });
  };
  const double lowest = flux(annihilation, 1), edge = std::log(1 - tau);
  const double end_point = 2 * pi * pi / 3 - 8 + 3 * log + 4 * edge * (edge + log);
  known.born += lowest;
  known.annihilation += coupling * c_f * (end_point * lowest + over_z([&](double z) {
    const double soft = 4 * std::log(1 - z) + 2 * log;
    return ((1 + z * z) * (soft - 2 * std::log(z)) * flux(annihilation, z) - 2 * soft * lowest) /
           (1 - z);
  }));
  known.compton += coupling * t_r * over_z([&](double z) {
    const double logs = 2 * std::log(1 - z) - std::log(z) + log;
    return ((1 - 2 * z * (1 - z)) * logs + 0.5 + 3 * z - 3.5 * z * z) * flux(compton, z);
  });
}

// Prints one line; true if the error is small and covers the difference.
bool compare(const char *name, Estimate found, double known) {
  const double pull = (found.value - known) / found.error();
  std::printf("%-22s %12.5e +- %7.1e %13.5e %6.1f\n", name, found.value, found.error(), known,
              pull);
  return std::abs(pull) < 4 && found.error() < 0.05 * std::abs(known);
}

int run(const Arguments &arguments) {
  bornite::Model model;
  model.set("alpha_s", alpha_s);
  Vegas vegas(arguments.seed, arguments.threads);
  Estimate from_quarks, from_gluon;
  Known known;
  for (const int q : {1, 2}) {
    const bornite::Process born(model, 2, {q, -q, -11, 11});
    const bornite::Dipoles with_gluon(bornite::Process(model, 2, {q, -q, -11, 11, 21}));
    const bornite::Dipoles with_quark(bornite::Process(model, 2, {q, 21, -11, 11, q}));
    from_quarks += vegas.integrate(5, arguments.points, [&](const Numbers &r) {
      return real_minus_dipoles(with_gluon, q, annihilation, r);
    });
    from_gluon += vegas.integrate(5, arguments.points, [&](const Numbers &r) {
      return real_minus_dipoles(with_quark, q, compton, r);
    });
    for (const bool gluon : {false, true}) {
      (gluon ? from_gluon : from_quarks) += vegas.integrate(
          3, arguments.points, [&](const Numbers &r) { return insertions(born, q, gluon, r); });
    }
    add_known(born, q, known);
  }
  std::printf("dsigma/dM^2 at M = %g GeV, in pb/GeV^2; the Born is %.5e\n", mass, known.born);
  std::printf("%-22s %23s %13s %6s\n", "correction", "subtraction", "known", "pull");
  const bool first = compare("quark and antiquark", from_quarks, known.annihilation);
  const bool second = compare("quark and gluon", from_gluon, known.compton);
  return first && second ? 0 : 1;
}

} // namespace

int main(int argc, char **argv) { return run_example(argc, argv, run); }
