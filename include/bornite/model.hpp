// Parameters and options. Include bornite.hpp.

#ifndef BORNITE_MODEL_HPP
#define BORNITE_MODEL_HPP

#include "support.hpp"

#include <memory>

namespace bornite {

/// Parameters and options, by name. It can be moved but not copied.
class Model {
public:
  /// Makes a model with every parameter at its default.
  Model() {
    bornite_model *model = nullptr;
    detail::check(bornite_model_init(&model));
    handle_.reset(model);
  }

  /// Sets a parameter such as "mass(6)". Processes that exist keep their values.
  Model &set(const std::string &name, double value) {
    detail::check(bornite_model_set(handle(), name.c_str(), value));
    return *this;
  }

  double get(const std::string &name) const {
    double value = 0;
    detail::check(bornite_model_get(handle(), name.c_str(), &value));
    return value;
  }

  /// Reads an SLHA parameter card. One that fails leaves the model as it was.
  Model &read_slha(const std::string &path) {
    detail::check(bornite_model_read_slha(handle(), path.c_str()));
    return *this;
  }

  /// Makes new processes run on "avx512", "avx2", "neon" or "scalar".
  Model &set_backend(const std::string &name) {
    detail::check(bornite_model_set_backend(handle(), name.c_str()));
    return *this;
  }

  /// Gives the C handle, which this object still owns.
  bornite_model *handle() noexcept { return handle_.get(); }
  const bornite_model *handle() const noexcept { return handle_.get(); }

private:
  struct Free {
    void operator()(bornite_model *model) const noexcept { bornite_model_free(model); }
  };
  std::unique_ptr<bornite_model, Free> handle_;
};

} // namespace bornite

#endif
