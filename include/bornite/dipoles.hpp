// The dipoles of one real-emission process. Include bornite.hpp.

#ifndef BORNITE_DIPOLES_HPP
#define BORNITE_DIPOLES_HPP

#include "process.hpp"

#include <memory>
#include <vector>

namespace bornite {

/// A dipole has these legs. Its Born has the real legs with `emitted` left out and `emitter`
/// replaced.
struct DipoleLegs {
  std::size_t emitter, emitted, spectator;
  std::vector<std::int32_t> born_pdg;
};

/// The dipoles have these values at one point: real - sum(values) is finite, and mapped[d] are the
/// Born momenta of dipole d.
struct DipoleValues {
  double real;
  std::vector<double> values;
  std::vector<std::vector<Momentum>> mapped;
};

/// All dipoles of a process. It never changes: copies share it, and any number of threads may use
/// it. In `selected`, which has one entry for each dipole of each point, 0 leaves a dipole out.
class Dipoles {
  using Momenta = Span<const Momentum>;
  using Values = Span<const double>;
  using Selection = Span<const std::int32_t>;
  using AlphaS = std::optional<double>;

public:
  explicit Dipoles(const Process &real) : n_legs_(real.n_legs()) {
    bornite_dipoles *made = nullptr;
    detail::check(bornite_dipoles_init(real.handle(), &made));
    handle_.reset(made, bornite_dipoles_free);
  }

  /// Gives the C handle, which this object still owns.
  const bornite_dipoles *handle() const noexcept { return handle_.get(); }

  std::size_t count() const noexcept { return bornite_dipoles_count(handle()); }

  /// Gives the notes of the real process, then those on the limits that no dipole subtracts.
  std::string notes() const { return bornite_dipoles_notes(handle()); }

  DipoleLegs legs(std::size_t index) const {
    DipoleLegs out{0, 0, 0, std::vector<std::int32_t>(n_legs_ - 1)};
    detail::check(bornite_dipoles_legs(handle(), index, &out.emitter, &out.emitted, &out.spectator,
                                       out.born_pdg.data()));
    return out;
  }

  DipoleValues evaluate(Momenta p, AlphaS alpha_s = {}) const {
    DipoleValues out{0, std::vector<double>(count()), {}};
    std::vector<Momentum> mapped(count() * (n_legs_ - 1));
    evaluate_batch(single(p), detail::one(out.real), out.values, mapped,
                   detail::one_or_none(alpha_s));
    out.mapped = detail::split(mapped, n_legs_ - 1);
    return out;
  }
  /// Fills real[point], values[point][count] and mapped[point][count][n - 1]; an empty one is not
  /// computed.
  void evaluate_batch(Momenta p, Span<double> real, Span<double> values, Span<Momentum> mapped,
                      Values alpha_s = {}) const {
    const std::size_t n = points(p);
    call(bornite_dipoles_evaluate, p, alpha_s, detail::optional("real", real, n),
         detail::optional("values", values, n * count()),
         detail::flat(detail::optional("mapped", mapped, n * count() * (n_legs_ - 1))));
  }

  /// Gives the Born momenta of each dipole, for cuts. No amplitude is computed.
  std::vector<std::vector<Momentum>> map(Momenta p) const {
    std::vector<Momentum> mapped(count() * (n_legs_ - 1));
    evaluate_batch(single(p), {}, {}, mapped);
    return detail::split(mapped, n_legs_ - 1);
  }

  /// Evaluates the selected dipoles only: the other values are 0, and `mapped` is empty.
  DipoleValues evaluate_selected(Momenta p, const std::vector<std::int32_t> &selected,
                                 AlphaS alpha_s = {}) const {
    DipoleValues out{0, std::vector<double>(count()), {}};
    evaluate_selected_batch(single(p), selected, detail::one(out.real), out.values,
                            detail::one_or_none(alpha_s));
    return out;
  }
  /// Fills real[point] and values[point][count]; an empty one is not computed.
  void evaluate_selected_batch(Momenta p, Selection selected, Span<double> real,
                               Span<double> values, Values alpha_s = {}) const {
    const std::size_t n = points(p);
    call(bornite_dipoles_evaluate_selected, p, alpha_s,
         detail::sized("selected", selected, n * count()), detail::optional("real", real, n),
         detail::optional("values", values, n * count()));
  }

  /// Computes real - sum(values) over the selected dipoles, or all, taken before rounding to
  /// double.
  double subtracted(Momenta p, const std::vector<std::int32_t> &selected = {},
                    AlphaS alpha_s = {}) const {
    double out = 0;
    subtracted_batch(single(p), selected, detail::one(out), {}, detail::one_or_none(alpha_s));
    return out;
  }
  /// Fills difference[point] and, unless it is empty, its estimated accuracy[point]. An empty
  /// `selected` takes all dipoles.
  void subtracted_batch(Momenta p, Selection selected, Span<double> difference,
                        Span<double> accuracy = {}, Values alpha_s = {}) const {
    const std::size_t n = points(p);
    call(bornite_dipoles_subtracted, p, alpha_s,
         detail::optional("selected", selected, n * count()),
         detail::sized("difference", difference, n), detail::optional("accuracy", accuracy, n));
  }

private:
  std::size_t points(Momenta p) const {
    return detail::count_points(p.size(), handle_ ? n_legs_ : 0);
  }
  Momenta single(Momenta p) const { return detail::one_point(p, n_legs_); }

  template <class Function, class... Rest>
  void call(Function function, Momenta p, Values alpha_s, Rest... rest) const {
    detail::evaluate(function, handle(), points(p), p, alpha_s, rest...);
  }

  std::size_t n_legs_;
  std::shared_ptr<bornite_dipoles> handle_;
};

} // namespace bornite

#endif
