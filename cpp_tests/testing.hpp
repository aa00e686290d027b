// Checks and reference data for the C++ drivers. A failed check ends the program.

#ifndef BORNITE_TESTING_HPP
#define BORNITE_TESTING_HPP

#include <bornite.hpp>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <sstream>
#include <string>
#include <vector>

using Numbers = std::vector<double>;
using Point = std::vector<bornite::Momentum>;

inline const double pi = std::acos(-1.0);
/// The alpha_s at which g_s = 1.
inline const double unit_coupling = 1 / (4 * pi);
/// A massless point with t/s = -0.2 and u/s = -0.8.
inline const Point two_to_two = {
    {500, 0, 0, 500}, {500, 0, 0, -500}, {500, 400, 0, 300}, {500, -400, 0, -300}};
/// g g > g g there, with g_s = 1: (9/4) (3 - tu/s^2 - su/t^2 - st/u^2).
inline const double four_gluons = 52.093125;

inline void check(bool holds, const std::string &what) {
  if (holds) return;
  std::printf("FAILED: %s\n", what.c_str());
  std::exit(1);
}

/// Compares relative to the largest expected value.
inline void check_close(const Numbers &found, const Numbers &expected, double tolerance,
                        const std::string &what) {
  check(found.size() == expected.size() && !found.empty(), what + ": sizes");
  double scale = 0;
  for (double value : expected) scale = std::max(scale, std::abs(value));
  for (std::size_t i = 0; i < found.size(); ++i) {
    if (std::abs(found[i] - expected[i]) <= tolerance * scale) continue;
    std::printf("entry %zu is %.17g, not %.17g\n", i, found[i], expected[i]);
    check(false, what);
  }
}

inline void check_close(double found, double expected, double tolerance, const std::string &what) {
  check_close(Numbers{found}, Numbers{expected}, tolerance, what);
}

/// `call` throws this status with a message that holds `text`.
template <class Call> void check_throws(std::int32_t status, const std::string &text, Call call) {
  try {
    call();
  } catch (const bornite::Error &error) {
    const std::string message = error.what();
    check(error.status() == status && message.find(text) != std::string::npos,
          "\"" + text + "\", but status " + std::to_string(error.status()) + ": " + message);
    return;
  }
  check(false, "nothing thrown for \"" + text + "\"");
}

template <class T> std::vector<T> repeated(const std::vector<T> &items, std::size_t times) {
  std::vector<T> all;
  while (times-- > 0) all.insert(all.end(), items.begin(), items.end());
  return all;
}

/// A file of reference values, read line by line without its comments.
class Data {
public:
  explicit Data(const std::string &path) : file_(path) { check(file_.good(), "opening " + path); }

  /// Reads the next line, which is empty at the end of the file.
  std::string line() {
    for (std::string text; std::getline(file_, text);) {
      if (text.rfind('#', 0) != 0) return text;
    }
    return "";
  }

  Numbers numbers() {
    Numbers values;
    std::istringstream words(line());
    for (double value; words >> value;) values.push_back(value);
    return values;
  }

  Point point(std::size_t n_legs) {
    Point p;
    while (p.size() < n_legs) {
      const Numbers q = numbers();
      p.push_back({q.at(0), q.at(1), q.at(2), q.at(3)});
    }
    return p;
  }

private:
  std::ifstream file_;
};

#endif
