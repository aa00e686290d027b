// One partonic process: |M|^2, correlators, events and insertion operators. Include bornite.hpp.

#ifndef BORNITE_PROCESS_HPP
#define BORNITE_PROCESS_HPP

#include "model.hpp"

#include <complex>
#include <memory>
#include <vector>

namespace bornite {

/// The Born of one point with its correlations.
class Correlators {
public:
  double born() const noexcept { return born_; }
  /// Gives <M|T_i.T_k|M>.
  double colour(std::size_t i, std::size_t k) const { return colour_[leg(i) * n_legs_ + leg(k)]; }
  /// Computes Re sum M^mu M^nu* for the gluon or photon i, with upper indices; 0 for other legs.
  double spin(std::size_t i, std::size_t mu, std::size_t nu) const {
    return spin_[(leg(i) * 4 + below("Lorentz index", mu, 4)) * 4 + below("Lorentz index", nu, 4)];
  }

private:
  friend class Process;
  explicit Correlators(std::size_t n) : n_legs_(n), colour_(n * n), spin_(n * 16) {}
  std::size_t leg(std::size_t index) const { return below("leg", index, n_legs_); }
  static std::size_t below(const char *name, std::size_t index, std::size_t end) {
    if (index < end) return index;
    throw Error(BORNITE_INVALID_ARGUMENT, std::string(name) + " " + std::to_string(index) +
                                              " is not below " + std::to_string(end));
  }

  std::size_t n_legs_;
  double born_ = 0;
  std::vector<double> colour_, spin_;
};

/// The powers of the couplings in one term of |M|^2.
struct CouplingPowers {
  std::size_t alpha_s, alpha;
};

/// A resonance that a decay chain declares, with the legs that it ends in.
struct Resonance {
  std::int32_t pdg;
  std::size_t first_leg, last_leg;
};

/// rho[a][b], the sum of M(a) M*(b). The helicities h and h' have the index 3 (h + 1) + h' + 1.
using SpinDensity = std::array<std::array<std::complex<double>, 9>, 9>;
static_assert(sizeof(SpinDensity) == 162 * sizeof(double));

/// The integrand of K + P at one x: sum_b shifted[b + 6] f_b(eta / x) + unshifted f_a(eta).
struct InsertionKP {
  std::array<double, 13> shifted;
  double unshifted;
};

/// A compiled process. It never changes: copies share it, and any number of threads may use it.
class Process {
  using Momenta = Span<const Momentum>;
  using Values = Span<const double>;
  using Helicities = Span<const std::int32_t>;
  using AlphaS = std::optional<double>;

public:
  /// Compiles a text such as "g g > t t~ g" or "u u > u u QED^2==2". The model is copied.
  Process(const Model &model, const std::string &process) {
    bornite_process *made = nullptr;
    detail::check(bornite_process_init(model.handle(), process.c_str(), &made));
    handle_.reset(made, bornite_process_free);
  }

  /// Compiles a process from PDG codes, the n_incoming incoming legs first.
  Process(const Model &model, std::size_t n_incoming, const std::vector<std::int32_t> &pdg) {
    bornite_process *made = nullptr;
    detail::check(
        bornite_process_init_pdg(model.handle(), n_incoming, pdg.size(), pdg.data(), &made));
    handle_.reset(made, bornite_process_free);
  }

  /// Gives the C handle, which this object still owns.
  const bornite_process *handle() const noexcept { return handle_.get(); }

  std::size_t n_legs() const noexcept { return bornite_process_n_legs(handle()); }
  std::size_t n_incoming() const noexcept { return bornite_process_n_incoming(handle()); }
  std::string backend() const { return bornite_process_backend(handle()); }

  /// Remarks on what is valid but cannot be made safe, one on each line. Show them to the user.
  std::string notes() const { return bornite_process_notes(handle()); }
  /// Gives a parameter as the process really has it, such as "complex_mass" or "width(6)".
  double get(const std::string &name) const {
    double value = 0;
    detail::check(bornite_process_get(handle(), name.c_str(), &value));
    return value;
  }

  std::vector<std::int32_t> pdg() const {
    std::vector<std::int32_t> codes(n_legs());
    detail::check(bornite_process_legs(handle(), codes.data(), nullptr));
    return codes;
  }
  std::vector<double> masses() const {
    std::vector<double> values(n_legs());
    detail::check(bornite_process_legs(handle(), nullptr, values.data()));
    return values;
  }

  /// Gives the declared resonances, each before those in its decay.
  std::vector<Resonance> resonances() const {
    const std::size_t count = bornite_process_n_resonances(handle());
    std::vector<std::int32_t> codes(count);
    std::vector<std::size_t> first(count), last(count);
    detail::check(bornite_process_resonances(handle(), codes.data(), first.data(), last.data()));
    std::vector<Resonance> out;
    for (std::size_t i = 0; i < count; ++i) out.push_back({codes[i], first[i], last[i]});
    return out;
  }

  /// Gives the terms of |M|^2, by rising power of alpha and then of alpha_s.
  std::size_t n_terms() const noexcept { return bornite_process_n_terms(handle()); }
  std::vector<CouplingPowers> terms() const {
    std::vector<std::size_t> strong(n_terms()), weak(n_terms());
    detail::check(bornite_process_terms(handle(), strong.data(), weak.data()));
    std::vector<CouplingPowers> out;
    for (std::size_t i = 0; i < strong.size(); ++i) out.push_back({strong[i], weak[i]});
    return out;
  }
  /// Gives the powers of the couplings in the first term.
  std::size_t alpha_s_power() const { return both(bornite_process_coupling_powers).first; }
  std::size_t alpha_power() const { return both(bornite_process_coupling_powers).second; }
  /// Every value is divided by these two: for initial spins and colours, and for identical final
  /// particles.
  double average_divisor() const { return both(bornite_process_divisors).first; }
  double symmetry_divisor() const { return both(bornite_process_divisors).second; }

  /// Gives a point in the rest frame at a total energy in GeV, the same for the same seed.
  std::vector<Momentum> random_point(double energy, std::uint64_t seed) const {
    std::vector<Momentum> p(n_legs());
    detail::check(bornite_random_point(handle(), energy, seed, detail::flat(p.data())));
    return p;
  }

  /// Repairs one or more points that were rounded or carry other masses.
  void put_on_shell(Span<Momentum> p) const {
    detail::check(bornite_put_on_shell(handle(), points(p), detail::flat(p.data())));
  }

  // Values and correlators.

  /// Computes |M|^2 with all couplings, averaged, with the symmetry factor.
  double evaluate(Momenta p, AlphaS alpha_s = {}) const {
    double born = 0;
    evaluate_batch(single(p), detail::one(born), detail::one_or_none(alpha_s));
    return born;
  }
  /// Fills born[point].
  void evaluate_batch(Momenta p, Span<double> born, Values alpha_s = {}) const {
    call(bornite_evaluate, p, alpha_s, detail::sized("born", born, points(p)));
  }

  /// Gives the value of each of terms(). Their sum is |M|^2.
  std::vector<double> evaluate_terms(Momenta p, AlphaS alpha_s = {}) const {
    std::vector<double> values(n_terms());
    evaluate_terms_batch(single(p), values, detail::one_or_none(alpha_s));
    return values;
  }
  /// Fills values[point][term].
  void evaluate_terms_batch(Momenta p, Span<double> values, Values alpha_s = {}) const {
    call(bornite_evaluate_terms, p, alpha_s,
         detail::sized("values", values, points(p) * n_terms()));
  }

  /// Computes |M|^2 and an estimate of its relative error.
  std::pair<double, double> evaluate_with_accuracy(Momenta p, AlphaS alpha_s = {}) const {
    std::pair<double, double> out;
    evaluate_with_accuracy_batch(single(p), detail::one(out.first), detail::one(out.second),
                                 detail::one_or_none(alpha_s));
    return out;
  }
  /// Fills born[point] and accuracy[point].
  void evaluate_with_accuracy_batch(Momenta p, Span<double> born, Span<double> accuracy,
                                    Values alpha_s = {}) const {
    call(bornite_evaluate_with_accuracy, p, alpha_s, detail::sized("born", born, points(p)),
         detail::sized("accuracy", accuracy, points(p)));
  }

  Correlators correlators(Momenta p, AlphaS alpha_s = {}) const {
    Correlators out(n_legs());
    correlators_batch(single(p), detail::one(out.born_), out.colour_, out.spin_,
                      detail::one_or_none(alpha_s));
    return out;
  }
  /// Fills born[point], colour[point][n][n] and spin[point][n][4][4]; an empty one is not computed.
  void correlators_batch(Momenta p, Span<double> born, Span<double> colour, Span<double> spin,
                         Values alpha_s = {}) const {
    call(bornite_correlators, p, alpha_s, detail::optional("born", born, points(p)),
         detail::optional("colour", colour, p.size() * n_legs()),
         detail::optional("spin", spin, p.size() * 16));
  }

  /// Computes <v.M|T_i.T_k|v.M> for each leg k, the gluon i = emitter and a v with v.p_i = 0.
  std::vector<double> spin_colour_correlators(Momenta p, std::size_t emitter, const Momentum &v,
                                              AlphaS alpha_s = {}) const {
    std::vector<double> out(n_legs());
    spin_colour_correlators_batch(single(p), emitter, detail::one(v), out,
                                  detail::one_or_none(alpha_s));
    return out;
  }
  /// Fills out[point][n], for v[point].
  void spin_colour_correlators_batch(Momenta p, std::size_t emitter, Momenta v, Span<double> out,
                                     Values alpha_s = {}) const {
    call(bornite_spin_colour_correlators, p, alpha_s, emitter,
         detail::flat(detail::sized("v", v, points(p))), detail::sized("out", out, p.size()));
  }

  // Helicities and colour flows.

  /// Computes |M|^2 for one helicity of each leg: -1, +1, or 0 for a Higgs or longitudinal boson.
  double evaluate_helicity(Momenta p, const std::vector<std::int32_t> &helicities,
                           AlphaS alpha_s = {}) const {
    double out = 0;
    evaluate_helicity_batch(single(p), helicities, detail::one(out), detail::one_or_none(alpha_s));
    return out;
  }
  /// Fills out[point], for helicities[point][n].
  void evaluate_helicity_batch(Momenta p, Helicities helicities, Span<double> out,
                               Values alpha_s = {}) const {
    call(bornite_evaluate_helicity, p, alpha_s, detail::sized("helicities", helicities, p.size()),
         detail::sized("out", out, points(p)));
  }

  /// Helicities picked by weight, from a random number in [0, 1].
  std::vector<std::int32_t> pick_helicities(Momenta p, double random) const {
    std::vector<std::int32_t> out(n_legs());
    pick_helicities_batch(single(p), {&random, 1}, out);
    return out;
  }
  /// Fills helicities[point][n], for random[point].
  void pick_helicities_batch(Momenta p, Values random, Span<std::int32_t> helicities) const {
    detail::check(bornite_pick_helicities(handle(), points(p), detail::flat(p.data()),
                                          detail::sized("random", random, points(p)),
                                          detail::sized("helicities", helicities, p.size())));
  }

  /// Gives a leading-colour flow picked by weight, for given helicities or summed over them.
  std::vector<ColourTags> pick_colour_flow(Momenta p, double random,
                                           const std::vector<std::int32_t> &helicities = {}) const {
    std::vector<ColourTags> out(n_legs());
    pick_colour_flow_batch(single(p), {&random, 1}, out, helicities);
    return out;
  }
  /// Fills tags[point][n], for random[point] and optional helicities[point][n].
  void pick_colour_flow_batch(Momenta p, Values random, Span<ColourTags> tags,
                              Helicities helicities = {}) const {
    detail::check(bornite_pick_colour_flow(handle(), points(p), detail::flat(p.data()),
                                           detail::optional("helicities", helicities, p.size()),
                                           detail::sized("random", random, points(p)),
                                           detail::flat(detail::sized("tags", tags, p.size()))));
  }

  /// The colour-ordered amplitude of each flow of colour_flows().
  std::vector<std::complex<double>>
  amplitudes(Momenta p, const std::vector<std::int32_t> &helicities, AlphaS alpha_s = {}) const {
    std::vector<std::complex<double>> out(n_colour_flows());
    amplitudes_batch(single(p), helicities, out, detail::one_or_none(alpha_s));
    return out;
  }
  /// Fills out[point][flow], for helicities[point][n].
  void amplitudes_batch(Momenta p, Helicities helicities, Span<std::complex<double>> out,
                        Values alpha_s = {}) const {
    call(bornite_amplitudes, p, alpha_s, detail::sized("helicities", helicities, p.size()),
         reinterpret_cast<double *>(detail::sized("out", out, points(p) * n_colour_flows())));
  }

  /// Gives the spin density of two legs or resonances, in the basis of bornite_spin_density.
  /// n_legs() + r stands for resonance r.
  SpinDensity spin_density(Momenta p, std::size_t first, std::size_t second,
                           AlphaS alpha_s = {}) const {
    SpinDensity out;
    spin_density_batch(single(p), first, second, detail::one(out), detail::one_or_none(alpha_s));
    return out;
  }
  /// Fills out[point].
  void spin_density_batch(Momenta p, std::size_t first, std::size_t second, Span<SpinDensity> out,
                          Values alpha_s = {}) const {
    call(bornite_spin_density, p, alpha_s, first, second,
         reinterpret_cast<double *>(detail::sized("out", out, points(p))));
  }

  std::size_t n_colour_flows() const noexcept { return bornite_n_colour_flows(handle()); }
  /// Gives the basis of amplitudes(), [flow][n].
  std::vector<ColourTags> colour_flows() const {
    std::vector<ColourTags> tags(n_colour_flows() * n_legs());
    detail::check(bornite_colour_flows(handle(), detail::flat(tags.data())));
    return tags;
  }
  /// Gives the colour matrix of the basis of amplitudes(), [flow][flow].
  std::vector<double> colour_matrix() const {
    std::vector<double> matrix(n_colour_flows() * n_colour_flows());
    detail::check(bornite_colour_matrix(handle(), matrix.data()));
    return matrix;
  }

  // Insertion operators, with this process as the Born.

  /// Gives the coefficients of 1/eps^2, 1/eps and 1 in <M|I|M>.
  std::array<double, 3> insertion_i(Momenta p, double mu_r, AlphaS alpha_s = {}) const {
    std::array<double, 3> out{};
    insertion_i_batch(single(p), {&mu_r, 1}, out, detail::one_or_none(alpha_s));
    return out;
  }
  /// Fills out[point][3], for mu_r[point].
  void insertion_i_batch(Momenta p, Values mu_r, Span<double> out, Values alpha_s = {}) const {
    call(bornite_insertion_i, p, alpha_s, detail::sized("mu_r", mu_r, points(p)),
         detail::sized("out", out, 3 * points(p)));
  }

  /// Computes K + P at x for the parton on beam 0 or 1, which carries the fraction eta of its
  /// hadron.
  InsertionKP insertion_kp(Momenta p, double mu_f, std::size_t beam, double eta, double x,
                           AlphaS alpha_s = {}) const {
    InsertionKP out{};
    insertion_kp_batch(single(p), {&mu_f, 1}, beam, {&eta, 1}, {&x, 1}, out.shifted,
                       detail::one(out.unshifted), detail::one_or_none(alpha_s));
    return out;
  }
  /// Fills shifted[point][13] and unshifted[point], for mu_f[point], eta[point] and x[point].
  void insertion_kp_batch(Momenta p, Values mu_f, std::size_t beam, Values eta, Values x,
                          Span<double> shifted, Span<double> unshifted, Values alpha_s = {}) const {
    const std::size_t n = points(p);
    call(bornite_insertion_kp, p, alpha_s, detail::sized("mu_f", mu_f, n), beam,
         detail::sized("eta", eta, n), detail::sized("x", x, n),
         detail::sized("shifted", shifted, 13 * n), detail::sized("unshifted", unshifted, n));
  }

private:
  friend class Channels;
  explicit Process(bornite_process *made) : handle_(made, bornite_process_free) {}

  std::size_t points(Momenta p) const { return detail::count_points(p.size(), n_legs()); }
  Momenta single(Momenta p) const { return detail::one_point(p, n_legs()); }

  template <class Function, class... Rest>
  void call(Function function, Momenta p, Values alpha_s, Rest... rest) const {
    detail::evaluate(function, handle(), points(p), p, alpha_s, rest...);
  }

  template <class T>
  std::pair<T, T> both(std::int32_t (*query)(const bornite_process *, T *, T *)) const {
    std::pair<T, T> out;
    detail::check(query(handle(), &out.first, &out.second));
    return out;
  }

  std::shared_ptr<bornite_process> handle_;
};

} // namespace bornite

#endif
