// What the C++ classes share: the exception, array views and size checks. Include bornite.hpp.

#ifndef BORNITE_SUPPORT_HPP
#define BORNITE_SUPPORT_HPP

#if __cplusplus < 201703L
#error "bornite.hpp needs C++17: compile with -std=c++17 or later"
#endif

#include "../bornite.h"

#include <array>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <optional>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

namespace bornite {

/// A momentum is (E, px, py, pz) in GeV.
using Momentum = std::array<double, 4>;
/// The Les Houches colour and anticolour tags of one leg.
using ColourTags = std::array<std::int32_t, 2>;
static_assert(sizeof(Momentum) == 4 * sizeof(double) && sizeof(ColourTags) == 8);

/// Gives the library's version, as "major.minor.patch".
inline std::string version() { return bornite_version(); }

/// Every failure. what() names the cause, and status() is one of the BORNITE_* statuses.
class Error : public std::runtime_error {
public:
  Error(std::int32_t status, const std::string &message)
      : std::runtime_error(message), status_(status) {}
  std::int32_t status() const noexcept { return status_; }

private:
  std::int32_t status_;
};

/// A view of a std::vector, std::array, std::span or C array, or of {pointer, size}.
template <class T> class Span {
  template <class Range> using Data = decltype(std::data(std::declval<Range &>()));

public:
  Span() = default;
  // A template, so that the list {0, 1} is never taken for a null pointer and a size.
  template <class U, class = std::enable_if_t<std::is_convertible_v<U (*)[], T (*)[]>>>
  Span(U *data, std::size_t size) : data_(data), size_(size) {}
  template <class Range, class = std::enable_if_t<std::is_convertible_v<Data<Range>, T *>>>
  Span(Range &&range) : data_(std::data(range)), size_(std::size(range)) {}

  T *data() const noexcept { return data_; }
  std::size_t size() const noexcept { return size_; }
  bool empty() const noexcept { return size_ == 0; }

private:
  T *data_ = nullptr;
  std::size_t size_ = 0;
};

/// Views n momenta, or many points of them, that are held as 4 * n_momenta plain doubles.
inline Span<const Momentum> as_momenta(const double *data, std::size_t n_momenta) {
  return {reinterpret_cast<const Momentum *>(data), n_momenta};
}
inline Span<Momentum> as_momenta(double *data, std::size_t n_momenta) {
  return {reinterpret_cast<Momentum *>(data), n_momenta};
}

namespace detail {

inline void check(std::int32_t status) {
  if (status != BORNITE_OK) throw Error(status, bornite_last_error());
}

/// Gives the start of an array that must have `needed` entries.
template <class T> T *sized(const char *name, Span<T> array, std::size_t needed) {
  if (array.size() != needed) {
    throw Error(BORNITE_INVALID_ARGUMENT, std::string(name) + " has " +
                                              std::to_string(array.size()) +
                                              " entries, but this call needs " +
                                              std::to_string(needed));
  }
  return array.data();
}

/// Checks an optional array, and gives null for one that was left out.
template <class T> T *optional(const char *name, Span<T> array, std::size_t needed) {
  return array.empty() ? nullptr : sized(name, array, needed);
}

inline std::size_t count_points(std::size_t n_momenta, std::size_t n_legs) {
  if (n_legs == 0) throw Error(BORNITE_NULL_POINTER, "the object has been moved from");
  if (n_momenta % n_legs != 0) {
    throw Error(BORNITE_INVALID_ARGUMENT, std::to_string(n_momenta) +
                                              " momenta are not a whole number of points of " +
                                              std::to_string(n_legs) + " legs");
  }
  return n_momenta / n_legs;
}

inline const double *flat(const Momentum *p) { return reinterpret_cast<const double *>(p); }
inline double *flat(Momentum *p) { return reinterpret_cast<double *>(p); }
inline std::int32_t *flat(ColourTags *tags) { return reinterpret_cast<std::int32_t *>(tags); }

/// Gives the momenta of a call that takes exactly one point.
inline Span<const Momentum> one_point(Span<const Momentum> momenta, std::size_t n_legs) {
  if (n_legs > 0) sized("momenta", momenta, n_legs);
  return momenta;
}

/// Calls a C function that starts with (handle, n_points, momenta, alpha_s).
template <class Function, class Handle, class... Rest>
void evaluate(Function function, const Handle *handle, std::size_t n_points,
              Span<const Momentum> momenta, Span<const double> alpha_s, Rest... rest) {
  check(function(handle, n_points, flat(momenta.data()), optional("alpha_s", alpha_s, n_points),
                 rest...));
}

/// Cuts momenta into points of n_legs.
inline std::vector<std::vector<Momentum>> split(const std::vector<Momentum> &momenta,
                                                std::size_t n_legs) {
  std::vector<std::vector<Momentum>> points;
  for (std::size_t start = 0; start < momenta.size(); start += n_legs) {
    points.emplace_back(momenta.data() + start, momenta.data() + start + n_legs);
  }
  return points;
}

/// Views one value as a batch of one.
template <class T> Span<T> one(T &value) { return {&value, 1}; }
inline Span<const double> one_or_none(const std::optional<double> &value) {
  return value ? one(*value) : Span<const double>();
}

} // namespace detail
} // namespace bornite

#endif
