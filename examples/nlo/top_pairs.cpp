// p p -> t t~ at order alpha_s^3: real minus dipoles, plus I, K and P.
//
// Only the one-loop amplitude is missing, and it knows nothing of the dipoles' cut alpha. So the
// sum must not depend on alpha, although its terms do. It runs on threads and, built with
// NLO_USE_MPI, on several ranks. usage: top_pairs [points [seed [threads]]]

#include "arguments.hpp"
#include "collider.hpp"
#include "vegas.hpp"

#include <cstdio>

using namespace nlo;
using Numbers = std::vector<double>;

namespace {

constexpr double top_mass = 173, mu = top_mass;

// The mass of the pair, from its velocity beta; `jacobian` is dM^2/dr.
struct PairMass {
  double mass, jacobian;

  explicit PairMass(double r) {
    const double threshold = 4 * top_mass * top_mass;
    // Both ends add nothing visible: the phase space closes at one, the densities at the other.
    const double lowest = 1e-3, range = std::sqrt(1 - threshold / (0.9 * collider_s)) - lowest;
    const double beta = lowest + range * r, mass2 = threshold / (1 - beta * beta);
    mass = std::sqrt(mass2);
    jacobian = range * 2 * beta * mass2 * mass2 / threshold;
  }
};

// The light flavours all have the same matrix elements, so each channel is computed for the first
// and summed with the densities. A factor of 2 stands for the mirror image of the collision.
double gluons(const Densities &first, const Densities &second) { return first[0] * second[0]; }

double quarks(const Densities &first, const Densities &second) {
  double sum = 0;
  for (int q = 1; q <= 5; ++q) sum += first[q] * second[-q];
  return 2 * sum;
}

// Summed over the directions of the tops, an antiquark gives what a quark gives.
double quark_and_gluon(const Densities &first, const Densities &second) {
  double sum = 0;
  for (int q = 1; q <= 5; ++q) sum += (first[q] + first[-q]) * second[0];
  return 2 * sum;
}

using Luminosity = double (*)(const Densities &, const Densities &);

Numbers real_minus_dipoles(const bornite::Dipoles &dipoles, Luminosity luminosity,
                           const Numbers &r) {
  Numbers values(r.size() / 6), weights;
  std::vector<Momentum> p;
  for (std::size_t i = 0; i < values.size(); ++i) {
    const PairMass pair(r[6 * i]);
    const auto [weight, xi] = real_event(pair.mass, top_mass, &r[6 * i + 1], p);
    weights.push_back(pair.jacobian * weight * luminosity(Densities(xi[0]), Densities(xi[1])));
  }
  dipoles.subtracted_batch(p, {}, values);
  for (std::size_t i = 0; i < values.size(); ++i) values[i] *= weights[i];
  return values;
}

// Born points, from the first three of each `stride` random numbers.
std::vector<Event> born_events(const Numbers &r, std::size_t stride, std::vector<Momentum> &p) {
  std::vector<Event> events;
  for (std::size_t i = 0; i < r.size(); i += stride) {
    const PairMass pair(r[i]);
    events.push_back(born_event(pair.mass, top_mass, &r[i + 1], p));
    events.back().weight *= pair.jacobian;
  }
  return events;
}

// The Born itself, or the finite part of I.
Numbers born_or_i(const bornite::Process &born, Luminosity luminosity, bool i_operator,
                  const Numbers &r) {
  std::vector<Momentum> p;
  const std::vector<Event> events = born_events(r, 3, p);
  Numbers values(events.size()), poles_and_finite(3 * events.size());
  if (i_operator) {
    born.insertion_i_batch(p, Numbers(events.size(), mu), poles_and_finite);
  } else {
    born.evaluate_batch(p, values);
  }
  for (std::size_t i = 0; i < events.size(); ++i) {
    const auto [weight, eta] = events[i];
    if (i_operator) values[i] = poles_and_finite[3 * i + 2];
    values[i] *= weight * luminosity(Densities(eta[0]), Densities(eta[1]));
  }
  return values;
}

// K + P of both beams for "g g > t t~" or "d d~ > t t~", with one x for each event.
Numbers k_and_p(const bornite::Process &born, const Numbers &r) {
  std::vector<Momentum> p;
  const std::vector<Event> events = born_events(r, 4, p);
  const std::size_t n = events.size();
  const bool from_gluons = born.pdg()[0] == 21;
  Numbers values(n), eta(n), x(n), jacobian(n), shifted(13 * n), unshifted(n);
  for (const std::size_t beam : {0, 1}) {
    for (std::size_t i = 0; i < n; ++i) {
      eta[i] = events[i].fraction[beam];
      const Fraction fraction(eta[i], r[4 * i + 3], 1e-9);
      x[i] = std::clamp(fraction.x, eta[i], std::nextafter(1.0, 0.0));
      jacobian[i] = fraction.jacobian;
    }
    born.insertion_kp_batch(p, Numbers(n, mu), beam, eta, x, shifted, unshifted);
    for (std::size_t i = 0; i < n; ++i) {
      const Densities own(eta[i]), parent(eta[i] / x[i]), other(events[i].fraction[1 - beam]);
      const double *kernel = &shifted[13 * i + 6];
      double sum = 0;
      if (from_gluons) {
        for (int b = -6; b <= 6; ++b) sum += kernel[b] * parent[b] * other[0];
        sum += unshifted[i] * own[0] * other[0];
      } else {
        const int d = beam == 0 ? 1 : -1;
        for (int q = d; std::abs(q) <= 5; q += d)
          sum += 2 * (kernel[d] * parent[q] + kernel[0] * parent[0] + unshifted[i] * own[q]) *
                 other[-q];
      }
      values[i] += events[i].weight * jacobian[i] * sum;
    }
  }
  return values;
}

struct Channel {
  const char *born, *real;
  Luminosity luminosity;
  double share; // of the points
};

constexpr Channel channels[] = {
    {"g g > t t~", "g g > t t~ g", gluons, 1},
    {"d d~ > t t~", "d d~ > t t~ g", quarks, 0.25},
    {nullptr, "d g > t t~ d", quark_and_gluon, 0.25},
};

struct Terms {
  Estimate real, i, kp;

  Estimate sum() const { return real + i + kp; }
};

Terms integrate_terms(Vegas &vegas, double alpha, double all_points) {
  bornite::Model model;
  model.set("mass(6)", top_mass).set("dipole_alpha", alpha);
  Terms terms;
  for (const Channel &channel : channels) {
    const double points = channel.share * all_points;
    const bornite::Dipoles dipoles(bornite::Process(model, channel.real));
    terms.real += vegas.integrate(6, points, [&](const Numbers &r) {
      return real_minus_dipoles(dipoles, channel.luminosity, r);
    });
    if (!channel.born) continue;
    const bornite::Process born(model, channel.born);
    terms.i += vegas.integrate(3, points / 4, [&](const Numbers &r) {
      return born_or_i(born, channel.luminosity, true, r);
    });
    terms.kp += vegas.integrate(4, points / 2, [&](const Numbers &r) { return k_and_p(born, r); });
  }
  return terms;
}

int run(const Arguments &arguments) {
  Vegas vegas(arguments.seed, arguments.threads);
  Estimate lowest_order;
  for (const Channel &channel : channels) {
    if (!channel.born) continue;
    const bornite::Process born(bornite::Model().set("mass(6)", top_mass), channel.born);
    lowest_order += vegas.integrate(3, arguments.points / 4, [&](const Numbers &r) {
      return born_or_i(born, channel.luminosity, false, r);
    });
  }
  const double alphas[] = {1, 0.1, 0.01};
  std::vector<Terms> results;
  for (const double alpha : alphas)
    results.push_back(integrate_terms(vegas, alpha, arguments.points));

  bool agree = true;
  for (std::size_t a = 0; a < results.size(); ++a) {
    agree = agree && results[a].sum().error() < 0.1 * lowest_order.value;
    for (std::size_t b = 0; b < a; ++b) {
      const Estimate first = results[a].sum(), second = results[b].sum();
      agree = agree && std::abs(first.value - second.value) < 4 * (first + second).error();
    }
  }
  if (vegas.is_first_rank()) {
    std::printf("cross sections in pb; the Born is %.2f +- %.2f\n", lowest_order.value,
                lowest_order.error());
    std::printf("alpha %19s %19s %19s %19s\n", "real - dipoles", "I", "K + P", "sum");
    for (std::size_t a = 0; a < results.size(); ++a) {
      std::printf("%5g", alphas[a]);
      for (const Estimate term : {results[a].real, results[a].i, results[a].kp, results[a].sum()})
        std::printf(" %10.2f +- %5.2f", term.value, term.error());
      std::printf("\n");
    }
    std::printf("sums to all digits: %a %a %a\n", results[0].sum().value, results[1].sum().value,
                results[2].sum().value);
    std::printf("the sums %s within their errors\n", agree ? "agree" : "DO NOT agree");
  }
  return agree ? 0 : 1;
}

} // namespace

int main(int argc, char **argv) {
#ifdef NLO_USE_MPI
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
#endif
  int status = 2;
  try {
    status = run(Arguments(argc, argv));
  } catch (const std::exception &error) {
    std::fprintf(stderr, "%s\n", error.what());
#ifdef NLO_USE_MPI
    MPI_Abort(MPI_COMM_WORLD, status); // the other ranks would wait for this one
#endif
  }
#ifdef NLO_USE_MPI
  MPI_Finalize();
#endif
  return status;
}
