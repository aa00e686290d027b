// Every evaluation of the C ABI takes arrays that touch, and refuses an output that overlaps another.

#include "testing.hpp"

#include <cstring>
#include <functional>

namespace {

using Bytes = std::vector<char>;

struct Array {
  Bytes bytes;
  bool written;
};

template <class T> Array in(const std::vector<T> &values) {
  const char *start = reinterpret_cast<const char *>(values.data());
  return {Bytes(start, start + values.size() * sizeof(T)), false};
}

/// With two points, every array is a whole number of doubles.
constexpr std::size_t points = 2;

template <class T = double> Array out(std::size_t each) {
  return {Bytes(points * each * sizeof(T), 'x'), true};
}

Array each(double value) { return in(Numbers(points, value)); }

struct Place {
  char *start;
  template <class T> operator T *() const { return reinterpret_cast<T *>(start); }
};
using Places = const std::vector<Place> &;

void try_all(const std::string &name, const std::vector<Array> &arrays,
             const std::function<std::int32_t(Places)> &call) {
  std::size_t size = 0;
  for (const Array &array : arrays) size += array.bytes.size();
  Bytes memory(3 * size);
  std::vector<Place> packed;
  char *next = memory.data() + size;
  for (const Array &array : arrays) {
    packed.push_back({next});
    next = std::copy(array.bytes.begin(), array.bytes.end(), next);
  }
  check(call(packed) == BORNITE_OK, name + " takes arrays that touch");

  const Bytes before = memory;
  for (std::size_t i = 0; i < arrays.size(); ++i) {
    for (std::size_t j = 0; j < arrays.size(); ++j) {
      if (i == j || !arrays[i].written) continue;
      // The two arrays share one double, at either end, and the others lie elsewhere.
      for (const bool first : {true, false}) {
        const std::size_t low = first ? i : j, high = first ? j : i;
        std::vector<Place> places = packed;
        places[low] = {memory.data()};
        places[high] = {memory.data() + arrays[low].bytes.size() - sizeof(double)};
        const std::string what = name + ", arrays " + std::to_string(low) + " and " + std::to_string(high);
        check(call(places) == BORNITE_INVALID_ARGUMENT, what + ": status");
        check(std::strstr(bornite_last_error(), " overlaps ") != nullptr, what + ": message");
        check(memory == before, what + ": nothing is written");
      }
    }
  }
}

#define TRY(function, handle, arguments, ...)                                                      \
  try_all(#function, {__VA_ARGS__}, [&](Places a) { return function(handle, points, UNPACK arguments); })
#define UNPACK(...) __VA_ARGS__

void made(std::int32_t status) { check(status == BORNITE_OK, bornite_last_error()); }

const Array p = in(repeated(two_to_two, points)), alpha_s = each(0.1), scale = each(100),
            half = each(0.5), eta = each(0.1);

void processes(const bornite_model *model) {
  bornite_process *g = nullptr;
  made(bornite_process_init(model, "g g > g g", &g));
  const Array h = in(std::vector<std::int32_t>(4 * points, 1));
  const Array v = in(repeated(Numbers{0, 0, 1, 0}, points));
  TRY(bornite_evaluate, g, (a[0], a[1], a[2]), p, alpha_s, out(1));
  TRY(bornite_evaluate_terms, g, (a[0], a[1], a[2]), p, alpha_s, out(1));
  TRY(bornite_evaluate_with_accuracy, g, (a[0], a[1], a[2], a[3]), p, alpha_s, out(1), out(1));
  TRY(bornite_correlators, g, (a[0], a[1], a[2], a[3], a[4]), p, alpha_s, out(1), out(16), out(64));
  TRY(bornite_spin_colour_correlators, g, (a[0], a[1], 0, a[2], a[3]), p, alpha_s, v, out(4));
  TRY(bornite_evaluate_helicity, g, (a[0], a[1], a[2], a[3]), p, alpha_s, h, out(1));
  TRY(bornite_pick_helicities, g, (a[0], a[1], a[2]), p, half, out<std::int32_t>(4));
  TRY(bornite_pick_colour_flow, g, (a[0], a[1], a[2], a[3]), p, h, half, out<std::int32_t>(8));
  TRY(bornite_amplitudes, g, (a[0], a[1], a[2], a[3]), p, alpha_s, h,
      out(2 * bornite_n_colour_flows(g)));
  TRY(bornite_insertion_i, g, (a[0], a[1], a[2], a[3]), p, alpha_s, scale, out(3));
  TRY(bornite_insertion_kp, g, (a[0], a[1], a[2], 0, a[3], a[4], a[5], a[6]), p, alpha_s, scale, eta,
      half, out(13), out(1));

  // Inputs may share their memory.
  const Numbers shared = {unit_coupling};
  double poles[3];
  made(bornite_insertion_i(g, 1, two_to_two[0].data(), shared.data(), shared.data(), poles));
  check_close(poles[0], 4 * 3 * unit_coupling / (2 * pi) * four_gluons, 1e-12, "the double pole");
  bornite_process_free(g);
}

void subtraction(const bornite_model *model) {
  bornite_channels *set = nullptr;
  bornite_counterterms *c = nullptr;
  bornite_process *real = nullptr;
  bornite_dipoles *d = nullptr;
  made(bornite_channels_init(model, "p p > e+ e- j", &set));
  made(bornite_counterterms_init(set, &c));
  made(bornite_channels_process(set, 0, &real));
  made(bornite_dipoles_init(real, &d));
  Numbers point(20);
  made(bornite_random_point(real, 500, 1, point.data()));
  const Array q = in(repeated(point, points));

  std::size_t n = bornite_dipoles_count(d);
  Array all = in(std::vector<std::int32_t>(n * points, 1));
  TRY(bornite_dipoles_evaluate, d, (a[0], a[1], a[2], a[3], a[4]), q, alpha_s, out(1), out(n),
      out(16 * n));
  TRY(bornite_dipoles_evaluate_selected, d, (a[0], a[1], a[2], a[3], a[4]), q, alpha_s, all, out(1),
      out(n));
  TRY(bornite_dipoles_subtracted, d, (a[0], a[1], a[2], a[3], a[4]), q, alpha_s, all, out(1), out(1));
  n = bornite_counterterms_count(c);
  all = in(std::vector<std::int32_t>(n * points, 1));
  TRY(bornite_counterterms_evaluate, c, (a[0], a[1], a[2], a[3], a[4], a[5]), q, alpha_s, all,
      out(169), out(169 * n), out(16 * n));
  TRY(bornite_counterterms_subtracted, c, (a[0], a[1], a[2], a[3], a[4]), q, alpha_s, all, out(169),
      out(1));
  bornite_dipoles_free(d);
  bornite_process_free(real);
  bornite_counterterms_free(c);
  bornite_channels_free(set);
}

void sets(const bornite_model *model) {
  bornite_channels *s = nullptr;
  made(bornite_channels_init(model, "p p > j j", &s));
  const std::size_t n = bornite_channels_count(s);
  const Array densities = in(Numbers(26 * points, 1));
  TRY(bornite_channels_evaluate, s, (a[0], a[1], a[2], a[3]), p, alpha_s, out(n), out(169));
  TRY(bornite_channels_evaluate_with_accuracy, s, (a[0], a[1], a[2], a[3], a[4]), p, alpha_s, out(n),
      out(169), out(1));
  TRY(bornite_channels_correlators, s, (a[0], a[1], a[2], a[3], a[4]), p, alpha_s, out(n),
      out(16 * n), out(64 * n));
  TRY(bornite_channels_pick, s, (a[0], a[1], a[2], a[3], a[4]), p, alpha_s, densities, half, out(1));
  TRY(bornite_channels_insertion_i, s, (a[0], a[1], a[2], a[3]), p, alpha_s, scale, out(3 * 169));
  TRY(bornite_channels_insertion_kp, s, (a[0], a[1], a[2], 0, a[3], a[4], a[5], a[6]), p, alpha_s,
      scale, eta, half, out(169), out(169));
  bornite_channels_free(s);
}

/// These calls have read their string by the time that they write.
void strings(const bornite_model *model) {
  alignas(double) char text[16] = "n_colours";
  double value = 0;
  made(bornite_model_get(model, text, Place{text}));
  std::memcpy(&value, text, sizeof value);
  check(value == 3, "a value over its name");

  std::strcpy(text, "g g > g g g");
  bornite_process *process = nullptr;
  made(bornite_process_init(model, text, Place{text}));
  std::memcpy(&process, text, sizeof process);
  check(bornite_process_n_legs(process) == 5, "a handle over its text");
  bornite_process_free(process);
}

} // namespace

int main() {
  bornite_model *model = nullptr;
  made(bornite_model_init(&model));
  processes(model);
  subtraction(model);
  sets(model);
  strings(model);
  bornite_model_free(model);
}
