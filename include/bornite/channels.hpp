// All the flavour channels of a process such as "p p > e+ e- j j". Include bornite.hpp.

#ifndef BORNITE_CHANNELS_HPP
#define BORNITE_CHANNELS_HPP

#include "process.hpp"

#include <memory>
#include <vector>

namespace bornite {

/// The densities of one beam, at the PDG code plus 6, with the gluon in the middle as in LHAPDF.
using Densities = std::array<double, 13>;
/// table[a][b] for the partons a and b of the two beams, indexed as Densities are.
using Table = std::array<Densities, 13>;
static_assert(sizeof(Table) == 169 * sizeof(double));

/// Gives the sum of first[a] second[b] table[a][b].
inline double fold(const Table &table, const Densities &first, const Densities &second) {
  double sum = 0;
  for (std::size_t a = 0; a < 13; ++a) {
    double row = 0;
    for (std::size_t b = 0; b < 13; ++b) row += table[a][b] * second[b];
    sum += first[a] * row;
  }
  return sum;
}

/// The integrand of K + P at one x. In `shifted` the beam's index is the parton at eta / x, and in
/// `unshifted` the Born's own, at eta.
struct TablesKP {
  Table shifted, unshifted;
};

namespace detail {
inline double *flat(Table *tables) { return reinterpret_cast<double *>(tables); }
} // namespace detail

/// A compiled set. It never changes: copies share it, and any number of threads may use it.
class Channels {
  using Momenta = Span<const Momentum>;
  using Values = Span<const double>;
  using AlphaS = std::optional<double>;

public:
  /// Compiles a text such as "p p > t t~ j" or "define bj = b b~; p p > z bj". The model is copied.
  Channels(const Model &model, const std::string &process) {
    bornite_channels *made = nullptr;
    detail::check(bornite_channels_init(model.handle(), process.c_str(), &made));
    handle_.reset(made, bornite_channels_free);
  }

  /// Compiles the listed channels, each with its n_incoming incoming legs first. Channels and legs
  /// keep their order. `orders` is a text such as "QED==2", or empty for the lowest electroweak one.
  Channels(const Model &model, std::size_t n_incoming,
           const std::vector<std::vector<std::int32_t>> &pdg, const std::string &orders = "") {
    const std::size_t n = pdg.empty() ? 0 : pdg[0].size();
    std::vector<std::int32_t> codes;
    for (Span<const std::int32_t> channel : pdg) {
      const std::int32_t *legs = detail::sized("a channel of pdg", channel, n);
      codes.insert(codes.end(), legs, legs + n);
    }
    bornite_channels *made = nullptr;
    detail::check(bornite_channels_init_pdg(model.handle(), n_incoming, n, pdg.size(), codes.data(),
                                            orders.c_str(), &made));
    handle_.reset(made, bornite_channels_free);
  }

  /// Compiles every process of a text with "generate" and "add process", or of a process card.
  static std::vector<Channels> several(const Model &model, const std::string &processes) {
    bornite_sets *made = nullptr;
    detail::check(bornite_sets_init(model.handle(), processes.c_str(), &made));
    const std::shared_ptr<bornite_sets> sets(made, bornite_sets_free);
    std::vector<Channels> out;
    for (std::size_t index = 0; index < bornite_sets_count(made); ++index) {
      bornite_channels *set = nullptr;
      detail::check(bornite_sets_channels(made, index, &set));
      out.push_back(Channels(set));
    }
    return out;
  }

  /// Gives the C handle, which this object still owns.
  const bornite_channels *handle() const noexcept { return handle_.get(); }

  std::size_t count() const noexcept { return bornite_channels_count(handle()); }
  std::size_t n_legs() const noexcept { return bornite_channels_n_legs(handle()); }

  /// Gives the notes of all channels together; see Process::notes.
  std::string notes() const { return bornite_channels_notes(handle()); }
  /// Reads a parameter as the set really has it. A set has one scheme for all its channels.
  double get(const std::string &name) const {
    double value = 0;
    detail::check(bornite_channels_get(handle(), name.c_str(), &value));
    return value;
  }

  std::vector<std::int32_t> pdg(std::size_t index) const {
    std::vector<std::int32_t> codes(n_legs());
    detail::check(bornite_channels_pdg(handle(), index, codes.data()));
    return codes;
  }

  /// Gives one channel as a process, for its masses, random points, helicities and colour flows.
  Process process(std::size_t index) const {
    bornite_process *made = nullptr;
    detail::check(bornite_channels_process(handle(), index, &made));
    return Process(made);
  }

  /// Computes |M|^2 of each channel.
  std::vector<double> values(Momenta p, AlphaS alpha_s = {}) const {
    std::vector<double> out(count());
    evaluate_batch(single(p), out, {}, detail::one_or_none(alpha_s));
    return out;
  }
  /// Sums |M|^2 of the channels by their incoming partons.
  Table table(Momenta p, AlphaS alpha_s = {}) const {
    Table out;
    evaluate_batch(single(p), {}, detail::one(out), detail::one_or_none(alpha_s));
    return out;
  }
  /// Fills values[point][count] and tables[point]; either may be empty.
  void evaluate_batch(Momenta p, Span<double> values, Span<Table> tables,
                      Values alpha_s = {}) const {
    call(bornite_channels_evaluate, p, alpha_s,
         detail::optional("values", values, points(p) * count()),
         detail::flat(detail::optional("tables", tables, points(p))));
  }

  /// Computes the table, and a bound on the error of the channels, relative to the largest.
  std::pair<Table, double> table_with_accuracy(Momenta p, AlphaS alpha_s = {}) const {
    std::pair<Table, double> out;
    evaluate_with_accuracy_batch(single(p), {}, detail::one(out.first), detail::one(out.second),
                                 detail::one_or_none(alpha_s));
    return out;
  }
  /// Fills accuracy[point], and values[point][count] and tables[point] unless they are empty.
  void evaluate_with_accuracy_batch(Momenta p, Span<double> values, Span<Table> tables,
                                    Span<double> accuracy, Values alpha_s = {}) const {
    call(bornite_channels_evaluate_with_accuracy, p, alpha_s,
         detail::optional("values", values, points(p) * count()),
         detail::flat(detail::optional("tables", tables, points(p))),
         detail::sized("accuracy", accuracy, points(p)));
  }

  /// Fills born[point][count], colour[point][count][n][n] and spin[point][count][n][4][4]; any
  /// may be empty.
  void correlators_batch(Momenta p, Span<double> born, Span<double> colour, Span<double> spin,
                         Values alpha_s = {}) const {
    const std::size_t each = points(p) * count(), n = n_legs();
    call(bornite_channels_correlators, p, alpha_s, detail::optional("born", born, each),
         detail::optional("colour", colour, each * n * n),
         detail::optional("spin", spin, each * n * 16));
  }

  /// Gives a channel by |f_a f_b value|, from a random number in [0, 1]; none if nothing has
  /// weight.
  std::optional<std::size_t> pick(Momenta p, const Densities &first, const Densities &second,
                                  double random, AlphaS alpha_s = {}) const {
    const std::array<Densities, 2> densities{first, second};
    std::int64_t index = -1;
    pick_batch(single(p), densities, {&random, 1}, detail::one(index),
               detail::one_or_none(alpha_s));
    if (index < 0) return {};
    return static_cast<std::size_t>(index);
  }
  /// Fills index[point], or -1, for densities[point][2] and random[point].
  void pick_batch(Momenta p, Span<const Densities> densities, Values random,
                  Span<std::int64_t> index, Values alpha_s = {}) const {
    const std::size_t n = points(p);
    call(bornite_channels_pick, p, alpha_s,
         reinterpret_cast<const double *>(detail::sized("densities", densities, 2 * n)),
         detail::sized("random", random, n), detail::sized("index", index, n));
  }

  /// Gives the coefficients of 1/eps^2, 1/eps and 1 in <M|I|M>.
  std::array<Table, 3> insertion_i(Momenta p, double mu_r, AlphaS alpha_s = {}) const {
    std::array<Table, 3> out;
    insertion_i_batch(single(p), {&mu_r, 1}, out, detail::one_or_none(alpha_s));
    return out;
  }
  /// Fills tables[point][3], for mu_r[point].
  void insertion_i_batch(Momenta p, Values mu_r, Span<Table> tables, Values alpha_s = {}) const {
    call(bornite_channels_insertion_i, p, alpha_s, detail::sized("mu_r", mu_r, points(p)),
         detail::flat(detail::sized("tables", tables, 3 * points(p))));
  }

  /// Computes K + P at x for the parton on beam 0 or 1, which carries the fraction eta of its
  /// hadron.
  TablesKP insertion_kp(Momenta p, double mu_f, std::size_t beam, double eta, double x,
                        AlphaS alpha_s = {}) const {
    TablesKP out;
    insertion_kp_batch(single(p), {&mu_f, 1}, beam, {&eta, 1}, {&x, 1}, detail::one(out.shifted),
                       detail::one(out.unshifted), detail::one_or_none(alpha_s));
    return out;
  }
  /// Fills shifted[point] and unshifted[point], for mu_f[point], eta[point] and x[point].
  void insertion_kp_batch(Momenta p, Values mu_f, std::size_t beam, Values eta, Values x,
                          Span<Table> shifted, Span<Table> unshifted, Values alpha_s = {}) const {
    const std::size_t n = points(p);
    call(bornite_channels_insertion_kp, p, alpha_s, detail::sized("mu_f", mu_f, n), beam,
         detail::sized("eta", eta, n), detail::sized("x", x, n),
         detail::flat(detail::sized("shifted", shifted, n)),
         detail::flat(detail::sized("unshifted", unshifted, n)));
  }

private:
  explicit Channels(bornite_channels *made) : handle_(made, bornite_channels_free) {}

  std::size_t points(Momenta p) const { return detail::count_points(p.size(), n_legs()); }
  Momenta single(Momenta p) const { return detail::one_point(p, n_legs()); }

  template <class Function, class... Rest>
  void call(Function function, Momenta p, Values alpha_s, Rest... rest) const {
    detail::evaluate(function, handle(), points(p), p, alpha_s, rest...);
  }

  std::shared_ptr<bornite_channels> handle_;
};

} // namespace bornite

#endif
