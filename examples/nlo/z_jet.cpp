// p p -> e+ e- + jet with all flavour channels: the Born, real minus counterterms, and I + K + P.
//
// Only the one-loop amplitude is missing, and it knows nothing of the dipoles' cut alpha. So the
// sum must not depend on alpha, although its terms do. It runs on threads and, built with
// NLO_USE_MPI, on several ranks, and writes z_jet.svg. usage: z_jet [points [seed [threads]]]

#include "arguments.hpp"
#include "jets.hpp"
#include "vegas.hpp"
#include "z_jet_support.h"

#include <cstdio>

using namespace nlo;
using bornite::fold;
using Numbers = std::vector<double>;
using Point = std::vector<Momentum>;

namespace {

constexpr double mu = z_mass, bin_width = 15, alphas[] = {1, 0.1};
constexpr std::size_t bins = 10;

// A histogram is the total and then the bins of the leading jet's pT.
void fill(double *histogram, double pt, double value) {
  histogram[0] += value;
  const auto bin = std::size_t((pt - jet_pt) / bin_width);
  if (bin < bins) histogram[1 + bin] += value;
}

// The partons follow the beams and the leptons, in real and mapped points alike.
double jet_of(const Point &p) { return leading_jet({p.begin() + 4, p.end()}); }

bornite::Densities densities(double x) {
  bornite::Densities f;
  nlo_densities(x, mu, f.data());
  return f;
}

void born(const bornite::Channels &set, const double *r, double *histogram) {
  Point p;
  const auto event = pair_with_partons(1, r, p);
  if (!event) return;
  const auto [weight, eta] = *event;
  fill(histogram, jet_of(p), weight * fold(set.table(p), densities(eta[0]), densities(eta[1])));
}

void insertions(const bornite::Channels &set, const double *r, double *histogram) {
  Point p;
  const auto event = pair_with_partons(1, r, p);
  if (!event) return;
  const auto [weight, eta] = *event;
  const bornite::Densities f[] = {densities(eta[0]), densities(eta[1])};
  double sum = fold(set.insertion_i(p, mu)[2], f[0], f[1]);
  for (const std::size_t beam : {0, 1}) {
    const Fraction fraction(eta[beam], r[6], 1e-9);
    const double x = std::clamp(fraction.x, eta[beam], std::nextafter(1.0, 0.0));
    const auto kp = set.insertion_kp(p, mu, beam, eta[beam], x);
    const auto parent = densities(eta[beam] / x);
    sum += fraction.jacobian * (fold(kp.shifted, beam ? f[0] : parent, beam ? parent : f[1]) +
                                fold(kp.unshifted, f[0], f[1]));
  }
  fill(histogram, jet_of(p), weight * sum);
}

// Each counterterm goes through the cuts, and into a bin, with its own Born momenta.
void subtracted(const bornite::Counterterms &counterterms, const double *r, double *histogram) {
  Point p;
  const auto event = pair_with_partons(2, r, p);
  if (!event) return;
  Numbers pt;
  std::vector<std::int32_t> selected;
  for (const Point &mapped : counterterms.map(p)) {
    pt.push_back(jet_of(mapped));
    selected.push_back(pt.back() > jet_pt);
  }
  const auto [real, tables] = counterterms.evaluate(p, selected);
  const auto first = densities(event->fraction[0]), second = densities(event->fraction[1]);
  if (jet_of(p) > jet_pt) fill(histogram, jet_of(p), event->weight * fold(real, first, second));
  for (std::size_t c = 0; c < tables.size(); ++c)
    if (selected[c]) fill(histogram, pt[c], -event->weight * fold(tables[c], first, second));
}

template <class Set>
std::vector<Estimate> integrate(Vegas &vegas, std::size_t dimensions, double points, const Set &set,
                                void (*term)(const Set &, const double *, double *)) {
  return vegas.integrate(dimensions, 1 + bins, points, [&](const Numbers &r) {
    Numbers histograms(r.size() / dimensions * (1 + bins));
    for (std::size_t i = 0; i < r.size() / dimensions; ++i)
      term(set, &r[i * dimensions], &histograms[i * (1 + bins)]);
    return histograms;
  });
}

int run(const Arguments &arguments) {
  Vegas vegas(arguments.seed, arguments.threads);
  if (nlo_choose_densities(vegas.is_first_rank()) != 0) return 2;
  bornite::Model model;
  const double points = arguments.points;
  const auto lowest =
      integrate(vegas, 6, points / 4, bornite::Channels(model, "p p > e+ e- j"), born);
  std::vector<Estimate> real[2], inserted[2];
  for (const int a : {0, 1}) {
    model.set("dipole_alpha", alphas[a]);
    const bornite::Counterterms counterterms(bornite::Channels(model, "p p > e+ e- j j"));
    real[a] = integrate(vegas, 11, points, counterterms, subtracted);
    inserted[a] =
        integrate(vegas, 7, points / 2, bornite::Channels(model, "p p > e+ e- j"), insertions);
  }
  const auto sum = [&](int a, std::size_t bin) { return real[a][bin] + inserted[a][bin]; };
  const double error = (sum(0, 0) + sum(1, 0)).error();
  const bool agree = std::abs(sum(0, 0).value - sum(1, 0).value) < 4 * error &&
                     std::abs(inserted[0][0].value - inserted[1][0].value) > 4 * error;
  if (!vegas.is_first_rank()) return agree ? 0 : 1;

  const auto print = [](double label, std::initializer_list<Estimate> terms) {
    std::printf("%5g", label);
    for (const Estimate term : terms) std::printf(" %10.3f +- %6.3f", term.value, term.error());
    std::printf("\n");
  };
  std::printf("in pb\nalpha %20s %20s %20s %20s\n", "Born", "real - counterterms", "I + K + P",
              "sum of those two");
  for (const int a : {0, 1}) print(alphas[a], {lowest[0], real[a][0], inserted[a][0], sum(a, 0)});
  std::printf("   pT %20s %20s %20s\n", "Born", "sum, first alpha", "sum, second alpha");
  Numbers curves(3 * bins);
  for (std::size_t bin = 0; bin < bins; ++bin) {
    print(jet_pt + bin_width * double(bin), {lowest[1 + bin], sum(0, 1 + bin), sum(1, 1 + bin)});
    curves[bin] = lowest[1 + bin].value;
    for (const int a : {0, 1}) curves[(1 + a) * bins + bin] = curves[bin] + sum(a, 1 + bin).value;
  }
  std::printf("sums to all digits: %a %a\n", sum(0, 0).value, sum(1, 0).value);
  std::printf("the sums %s within errors that are small beside the change of each term\n",
              agree ? "agree" : "DO NOT agree");
  if (nlo_plot("z_jet.svg", bins, jet_pt, bin_width, alphas, curves.data()) != 0) return 2;
  return agree ? 0 : 1;
}

} // namespace

int main(int argc, char **argv) { return run_example(argc, argv, run); }
