// The dipoles of all channels of a set, gathered by their mapping. Include bornite.hpp.

#ifndef BORNITE_COUNTERTERMS_HPP
#define BORNITE_COUNTERTERMS_HPP

#include "channels.hpp"
#include "dipoles.hpp"

#include <memory>
#include <vector>

namespace bornite {

/// The counterterms have these values at one point, where real - sum(tables) is finite.
struct CountertermValues {
  Table real;
  std::vector<Table> tables;
};

/// All counterterms of a set. It never changes: copies share it, and any number of threads may use
/// it. In `selected`, which has one entry for each counterterm of each point, 0 leaves one out; an
/// empty one takes all.
class Counterterms {
  using Momenta = Span<const Momentum>;

public:
  explicit Counterterms(const Channels &real) {
    bornite_counterterms *made = nullptr;
    detail::check(bornite_counterterms_init(real.handle(), &made));
    handle_.reset(made, bornite_counterterms_free);
  }

  /// Gives the C handle, which this object still owns.
  const bornite_counterterms *handle() const noexcept { return handle_.get(); }

  std::size_t count() const noexcept { return bornite_counterterms_count(handle()); }
  /// Gives the number of legs of the real channels.
  std::size_t n_legs() const noexcept { return bornite_counterterms_n_legs(handle()); }

  /// Gives the notes of the real channels, then those on the limits that no counterterm subtracts.
  std::string notes() const { return bornite_counterterms_notes(handle()); }

  /// Gives a counterterm's legs. Their born_pdg are those of one channel, and tell which mapped
  /// momenta are partons.
  DipoleLegs legs(std::size_t index) const {
    DipoleLegs out{0, 0, 0, {}};
    detail::check(
        bornite_counterterms_legs(handle(), index, &out.emitter, &out.emitted, &out.spectator));
    out.born_pdg.resize(n_legs() - 1);
    detail::check(bornite_counterterms_born_pdg(handle(), index, out.born_pdg.data()));
    return out;
  }

  /// Gives the Born momenta of each counterterm, for cuts. No amplitude is computed.
  std::vector<std::vector<Momentum>> map(Momenta p) const {
    std::vector<Momentum> mapped(count() * (n_legs() - 1));
    evaluate_batch(detail::one_point(p, n_legs()), {}, {}, {}, mapped);
    return detail::split(mapped, n_legs() - 1);
  }

  CountertermValues evaluate(Momenta p, const std::vector<std::int32_t> &selected = {},
                             std::optional<double> alpha_s = {}) const {
    CountertermValues out{{}, std::vector<Table>(count())};
    evaluate_batch(detail::one_point(p, n_legs()), selected, detail::one(out.real), out.tables, {},
                   detail::one_or_none(alpha_s));
    return out;
  }
  /// Fills real[point], tables[point][count] and mapped[point][count][n - 1]; an empty one is not
  /// computed.
  void evaluate_batch(Momenta p, Span<const std::int32_t> selected, Span<Table> real,
                      Span<Table> tables, Span<Momentum> mapped,
                      Span<const double> alpha_s = {}) const {
    const std::size_t n = detail::count_points(p.size(), n_legs()), each = n * count();
    detail::evaluate(bornite_counterterms_evaluate, handle(), n, p, alpha_s,
                     detail::optional("selected", selected, each),
                     detail::flat(detail::optional("real", real, n)),
                     detail::flat(detail::optional("tables", tables, each)),
                     detail::flat(detail::optional("mapped", mapped, each * (n_legs() - 1))));
  }

  /// Computes real - sum(tables) over the selected counterterms, or all, before rounding to double.
  Table subtracted(Momenta p, const std::vector<std::int32_t> &selected = {},
                   std::optional<double> alpha_s = {}) const {
    Table out;
    subtracted_batch(detail::one_point(p, n_legs()), selected, detail::one(out), {},
                     detail::one_or_none(alpha_s));
    return out;
  }
  /// Fills difference[point] and, unless it is empty, the estimated accuracy[point] of its sum.
  void subtracted_batch(Momenta p, Span<const std::int32_t> selected, Span<Table> difference,
                        Span<double> accuracy = {}, Span<const double> alpha_s = {}) const {
    const std::size_t n = detail::count_points(p.size(), n_legs());
    detail::evaluate(bornite_counterterms_subtracted, handle(), n, p, alpha_s,
                     detail::optional("selected", selected, n * count()),
                     detail::flat(detail::sized("difference", difference, n)),
                     detail::optional("accuracy", accuracy, n));
  }

private:
  std::shared_ptr<bornite_counterterms> handle_;
};

} // namespace bornite

#endif
