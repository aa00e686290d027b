// The anti-kT jet algorithm, and the phase space of a lepton pair with one or two partons.
#pragma once

#include "collider.hpp"

#include <algorithm>
#include <optional>

namespace nlo {

constexpr double jet_radius = 0.4, jet_pt = 30, z_mass = 91.188, z_width = 2.44;

inline double transverse(const Momentum &p) { return std::hypot(p[1], p[2]); }
inline double rapidity(const Momentum &p) { return std::log((p[0] + p[3]) / (p[0] - p[3])) / 2; }

inline double separation(const Momentum &p, const Momentum &q) {
  const double angle = std::atan2(p[1] * q[2] - p[2] * q[1], p[1] * q[1] + p[2] * q[2]);
  return std::hypot(rapidity(p) - rapidity(q), angle);
}

// The pT of the hardest anti-kT jet (arXiv:0802.1189); merged momenta are added.
inline double leading_jet(std::vector<Momentum> partons) {
  double hardest = 0;
  while (!partons.empty()) {
    std::size_t first = 0, second = 0; // the same one twice: its distance to the beam
    double least = HUGE_VAL;
    for (std::size_t i = 0; i < partons.size(); ++i) {
      for (std::size_t j = i; j < partons.size(); ++j) {
        const double apart = i == j ? jet_radius : separation(partons[i], partons[j]);
        const double distance = apart / std::max(transverse(partons[i]), transverse(partons[j]));
        if (distance < least) least = distance, first = i, second = j;
      }
    }
    if (first == second) hardest = std::max(hardest, transverse(partons[first]));
    else for (int mu = 0; mu < 4; ++mu) partons[first][mu] += partons[second][mu];
    partons.erase(partons.begin() + long(second));
  }
  return hardest;
}

inline Momentum massless(double pt, double y, double phi) {
  return {pt * std::cosh(y), pt * std::cos(phi), pt * std::sin(phi), pt * std::sinh(y)};
}

// Makes p from n = 1 partons and six random numbers, or from 2 and eleven, in the collider's frame.
// The cross section in pb is the mean of weight * f(fraction[0]) * f(fraction[1]) * |M|^2.
inline std::optional<Event> pair_with_partons(int n, const double *r, std::vector<Momentum> &p) {
  double weight = picobarn_gev2 / collider_s;
  const auto draw_rapidity = [&](double u) {
    weight /= u * (1 - u);
    return std::log(u / (1 - u));
  };
  // The pair's mass, from 66 to 116 GeV, follows the resonance.
  const double pole = z_mass * z_width, low = std::atan((66 * 66 - z_mass * z_mass) / pole);
  const double range = std::atan((116 * 116 - z_mass * z_mass) / pole) - low;
  const double tangent = std::tan(low + range * r[0]), mass2 = z_mass * z_mass + pole * tangent;
  weight *= range * pole * (1 + tangent * tangent);

  // The harder parton. No jet, and no counterterm's jet, has more than n times its pT.
  const double pt = jet_pt / n / std::pow(r[1], n), y = draw_rapidity(r[2]);
  weight *= n * pt * pt / r[1] / (8 * pi * pi);
  std::vector<Momentum> partons{massless(pt, y, 0)};
  if (n == 2) {
    // The softer one is anywhere, or close to it, or opposite: there a counterterm's jet is soft and
    // its Born is large. Nothing visible comes from within the margin.
    constexpr double margin = 1e-4;
    const bool close = r[9] < 1.0 / 3, opposite = r[9] > 2.0 / 3;
    const double soft = pt * std::pow(r[6], opposite ? 1 : 3), turn = 2 * pi * r[8];
    const double reach = std::log(std::sqrt(collider_s) / soft);
    const double width = jet_pt / pt, span = std::atan(pi / width);
    const double phi = close      ? r[7] * std::sin(turn)
                       : opposite ? pi + width * std::tan(span * (2 * r[8] - 1))
                                  : turn;
    partons.push_back(massless(soft, close ? y + r[7] * std::cos(turn) : reach * (2 * r[7] - 1), phi));
    const double apart = separation(partons[0], partons[1]), off = std::remainder(phi - pi, 2 * pi);
    if (!(soft > margin * pt && apart > margin && std::abs(rapidity(partons[1])) < reach)) return {};
    // The sum of the three densities in ln pT, rapidity and azimuth.
    const double density =
        std::cbrt(soft / pt) / (6 * pi) * (1 / (2 * reach) + (apart < 1 ? 1 / apart : 0)) +
        soft / pt / (2 * reach) * width / (2 * span * (width * width + off * off));
    weight *= 2 * soft * soft / (density / 3) / (16 * pi * pi * pi);
    if (r[10] < 0.5) std::swap(partons[0], partons[1]); // the first 2 above counts both orders
  }
  Momentum recoil{};
  for (const Momentum &parton : partons)
    for (int mu = 0; mu < 4; ++mu) recoil[mu] += parton[mu];
  const double mt = std::hypot(std::sqrt(mass2), transverse(recoil)), pair_y = draw_rapidity(r[3]);
  const Momentum pair{mt * std::cosh(pair_y), -recoil[1], -recoil[2], mt * std::sinh(pair_y)};
  const double energy = pair[0] + recoil[0], along = pair[3] + recoil[3];
  const double first = (energy + along) / 2, second = (energy - along) / 2;
  const double beam = std::sqrt(collider_s) / 2;
  if (!(first < beam && second < beam)) return {};
  p = {{first, 0, 0, first}, {second, 0, 0, -second}};
  weight *= decay(pair, std::sqrt(mass2), r[4], 2 * r[5], p) / (8 * first * second);
  p.insert(p.end(), partons.begin(), partons.end());
  return Event{weight, {first / beam, second / beam}};
}

} // namespace nlo
