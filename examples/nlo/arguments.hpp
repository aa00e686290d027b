// The command line and the main function that the C++ examples share.
#pragma once

#include <cmath>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <stdexcept>
#include <string>

#ifdef NLO_USE_MPI
#include <mpi.h>
#endif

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

inline int run_example(int argc, char **argv, int (*run)(const Arguments &)) {
#ifdef NLO_USE_MPI
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
#endif
  int status = 2;
  try {
    status = run(Arguments(argc, argv));
  } catch (const std::exception &error) {
    std::fprintf(stderr, "%s\n", error.what());
#ifdef NLO_USE_MPI
    MPI_Abort(MPI_COMM_WORLD, status); // the other ranks would wait for this one
#endif
  }
#ifdef NLO_USE_MPI
  MPI_Finalize();
#endif
  return status;
}

} // namespace nlo
