// The command line that the C++ examples share.
#pragma once

#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <stdexcept>
#include <string>

namespace nlo {

struct Arguments {
  double points;
  std::uint32_t seed;
  unsigned threads;

  Arguments(int argc, char **argv) {
    const std::string usage = std::string("usage: ") + argv[0] + " [points [seed [threads]]]";
    if (argc > 4) throw std::invalid_argument(usage);
    const auto read = [&](int index, const char *name, double fallback, long low, long high) {
      if (index >= argc) return fallback;
      char *end = nullptr;
      const double value = std::strtod(argv[index], &end);
      if (end == argv[index] || *end || value != std::floor(value) || value < low || value > high)
        throw std::invalid_argument(std::string(name) + " must be a whole number from " +
                                    std::to_string(low) + " to " + std::to_string(high) +
                                    ", not \"" + argv[index] + "\"\n" + usage);
      return value;
    };
    points = read(1, "points", 1e5, 10000, 2000000000);
    seed = std::uint32_t(read(2, "seed", 1, 0, 2000000000));
    threads = unsigned(read(3, "threads", 1, 1, 1024));
  }
};

} // namespace nlo
