// A proton-proton collider with toy densities, and the phase space of a pair of particles with and
// without one more parton. Nothing here is cut, so momenta are given in the partons' rest frame.
#pragma once

#include <bornite.hpp>

#include <cmath>
#include <vector>

namespace nlo {

using bornite::Momentum;

constexpr double pi = 3.14159265358979323846;
constexpr double picobarn_gev2 = 0.3893793721e9;
constexpr double collider_s = 13000.0 * 13000.0;

// The number densities at one momentum fraction, by PDG code with 0 for the gluon.
class Densities {
public:
  explicit Densities(double x) {
    const double y = 1 - x, y3 = y * y * y, steep = std::pow(x, -1.1);
    gluon_ = 2 * steep * y3 * y * y;
    quark_ = std::pow(x, -0.7) * y3;
    antiquark_ = 0.2 * steep * y3 * y3 * y;
  }

  double operator[](int flavour) const {
    constexpr double share[] = {1, 2, 0.3, 0.2, 0.1};
    if (flavour == 0) return gluon_;
    if (std::abs(flavour) == 6) return 0;
    return flavour < 0 ? antiquark_ : share[flavour - 1] * quark_;
  }

private:
  double gluon_, quark_, antiquark_;
};

// dsigma/dM^2 in pb/GeV^2 is the mean of weight * f(fraction[0]) * f(fraction[1]) * |M|^2.
struct Event {
  double weight, fraction[2];
};

// Two incoming partons with the squared energy s, at the rapidity that r picks.
inline Event collide(double s, double r, std::vector<Momentum> &p) {
  const double energy = std::sqrt(s) / 2, log_tau = std::log(s / collider_s);
  p.push_back({energy, 0, 0, energy});
  p.push_back({energy, 0, 0, -energy});
  const double weight = picobarn_gev2 / (2 * s) * -log_tau / collider_s;
  return {weight, {std::exp(log_tau * r), std::exp(log_tau * (1 - r))}};
}

// Decays `total`, whose mass is `mass`, to two massless particles; returns their phase space.
inline double decay(const Momentum &total, double mass, double r_cos, double r_phi,
                    std::vector<Momentum> &p) {
  const double length = mass / 2;
  const double across = 2 * length * std::sqrt(r_cos * (1 - r_cos)), phi = pi * r_phi;
  const double k[] = {across * std::cos(phi), across * std::sin(phi), length * (2 * r_cos - 1)};
  const double along = (k[0] * total[1] + k[1] * total[2] + k[2] * total[3]) / mass;
  for (const double sign : {1.0, -1.0}) {
    const double share = 0.5 + sign * along / (total[0] + mass);
    p.push_back({total[0] / 2 + sign * along, sign * k[0] + share * total[1],
                 sign * k[1] + share * total[2], sign * k[2] + share * total[3]});
  }
  return 1 / (8 * pi);
}

// Appends a Born point for a pair of total mass `mass` to p, from two random numbers.
inline Event born_event(double mass, const double *r, std::vector<Momentum> &p) {
  Event event = collide(mass * mass, r[0], p);
  event.weight *= decay({mass, 0, 0, 0}, mass, r[1], 0, p);
  return event;
}

// A number between `lowest` and 1 that is often near both ends, and the Jacobian of the choice.
struct Fraction {
  double x, jacobian;

  // Within `margin` of 1 there is nothing to gain but rounding errors.
  Fraction(double lowest, double r, double margin) {
    const double range = -std::log(lowest), start = margin * range;
    x = std::exp(-start - (range - start) * r * r);
    jacobian = 2 * r * (range - start) * x;
  }
};

// Appends a point with the pair and then one parton to p, from five random numbers. Real minus
// dipoles is integrable but not bounded, so soft and collinear partons are sampled densely.
inline Event real_event(double mass, const double *r, std::vector<Momentum> &p) {
  const auto [x, jacobian] = Fraction(mass * mass / collider_s, r[0], 1e-6);
  const double s = mass * mass / x;
  Event event = collide(s, r[1], p);

  // The parton's (1 - cos theta)/2 is w. Leaving out its last 1e-8 changes nothing visible.
  constexpr double margin = 1e-4;
  const double angle = margin + (pi / 2 - 2 * margin) * r[2];
  const double w = std::pow(std::sin(angle), 2), sin_theta = std::sin(2 * angle);
  const double energy = (1 - x) * std::sqrt(s) / 2;
  const Momentum parton{energy, energy * sin_theta, 0, energy * (1 - 2 * w)};
  const Momentum pair{std::sqrt(s) - energy, -parton[1], 0, -parton[3]};
  event.weight *= decay(pair, mass, r[3], r[4], p);
  p.push_back(parton);
  event.weight *= jacobian * s / x * (1 - x) / (16 * pi * pi) * (pi / 2 - 2 * margin) * sin_theta;
  return event;
}

} // namespace nlo
