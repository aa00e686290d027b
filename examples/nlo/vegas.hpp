// Adaptive Monte Carlo integration (Lepage's VEGAS) on threads and, with NLO_USE_MPI, on ranks.
//
// Points come in blocks. Each block has its own random numbers and the blocks are summed in order,
// so a result depends on the seed alone and not on who computed which block.
#pragma once

#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstdint>
#include <functional>
#include <future>
#include <numeric>
#include <random>
#include <vector>

#ifdef NLO_USE_MPI
#include <mpi.h>
#endif

namespace nlo {

struct Estimate {
  double value = 0, variance = 0;

  double error() const { return std::sqrt(variance); }
  Estimate operator+(const Estimate &other) const {
    return {value + other.value, variance + other.variance};
  }
  Estimate &operator+=(const Estimate &other) { return *this = *this + other; }
};

// Gets points of the unit cube, one after another, and returns the values at each.
// It is called from several threads at once.
using Integrand = std::function<std::vector<double>(const std::vector<double> &)>;

class Vegas {
public:
  Vegas(std::uint32_t seed, unsigned threads) : seed_(seed), threads_(threads) {
#ifdef NLO_USE_MPI
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks_);
#endif
  }

  bool is_first_rank() const { return rank_ == 0; }

  Estimate integrate(std::size_t dimensions, double points, const Integrand &integrand) {
    return integrate(dimensions, 1, points, integrand)[0];
  }

  // Several values for each point. A fifth of the points adapt the grid to the first value; only
  // the rest make the estimates.
  std::vector<Estimate> integrate(std::size_t dimensions, std::size_t values, double points,
                                  const Integrand &integrand) {
    std::vector<Axis> grid(dimensions);
    for (Axis &axis : grid)
      for (std::size_t i = 0; i <= bins; ++i) axis.push_back(double(i) / bins);

    values_ = values;
    const auto blocks = [&](double share) { return std::ceil(share * points / block_size); };
    for (int step = 0; step < 8; ++step) {
      const auto sums = sample(grid, std::size_t(blocks(0.025)), true, integrand);
      for (std::size_t d = 0; d < dimensions; ++d) refine(grid[d], &sums[2 * values + d * bins]);
    }
    const auto sums = sample(grid, std::size_t(blocks(0.8)), false, integrand);
    std::vector<Estimate> estimates;
    for (std::size_t v = 0; v < values; ++v) {
      const double n = blocks(0.8) * block_size, mean = sums[2 * v] / n;
      estimates.push_back({mean, (sums[2 * v + 1] / n - mean * mean) / (n - 1)});
    }
    return estimates;
  }

private:
  static constexpr std::size_t bins = 32, block_size = 512;
  using Axis = std::vector<double>; // the edges of the bins

  // The sums of the weights, of their squares and, if asked for, of the squares in each bin.
  std::vector<double> sample(const std::vector<Axis> &grid, std::size_t blocks, bool by_bin,
                 const Integrand &integrand) {
    const std::size_t width = 2 * values_ + (by_bin ? grid.size() * bins : 0);
    std::vector<double> rows(blocks * width), sums(width);
    std::atomic<std::size_t> taken{0};
    const auto work = [&] {
      for (std::size_t block; (block = taken++ * ranks_ + rank_) < blocks;)
        sample_block(grid, block, by_bin, integrand, &rows[block * width]);
    };
    ++pass_;
    std::vector<std::future<void>> workers;
    for (unsigned i = 0; i < threads_; ++i)
      workers.push_back(std::async(std::launch::async, work));
    for (auto &worker : workers) worker.get();
#ifdef NLO_USE_MPI
    // One rank has each row and the others have zeros, so this sum is exact.
    MPI_Allreduce(MPI_IN_PLACE, rows.data(), int(rows.size()), MPI_DOUBLE, MPI_SUM,
            MPI_COMM_WORLD);
#endif
    for (std::size_t i = 0; i < rows.size(); ++i) sums[i % width] += rows[i];
    return sums;
  }

  void sample_block(const std::vector<Axis> &grid, std::size_t block, bool by_bin,
            const Integrand &integrand, double *row) const {
    std::seed_seq seeds{seed_, pass_, std::uint32_t(block)};
    std::mt19937_64 random(seeds);
    const std::size_t dimensions = grid.size();
    std::vector<double> points(block_size * dimensions), jacobians(block_size, 1.0);
    std::vector<std::size_t> cells(points.size());
    for (std::size_t i = 0; i < points.size(); ++i) {
      const double place = (double(random() >> 12) + 0.5) * 0x1p-52 * bins;
      const std::size_t d = i % dimensions, bin = std::size_t(place);
      const double step = grid[d][bin + 1] - grid[d][bin];
      points[i] = grid[d][bin] + step * (place - double(bin));
      jacobians[i / dimensions] *= step * bins;
      cells[i] = 2 * values_ + d * bins + bin;
    }
    const std::vector<double> values = integrand(points);
    for (std::size_t i = 0; i < block_size; ++i) {
      for (std::size_t v = 0; v < values_; ++v) {
        const double weight = values[i * values_ + v] * jacobians[i];
        row[2 * v] += weight;
        row[2 * v + 1] += weight * weight;
      }
      const double weight = values[i * values_] * jacobians[i];
      for (std::size_t d = 0; by_bin && d < dimensions; ++d)
        row[cells[i * dimensions + d]] += weight * weight;
    }
  }

  // Moves the edges part of the way to where every bin has the same share of the variance.
  static void refine(Axis &axis, const double *squares) {
    std::vector<double> shares(bins);
    for (std::size_t i = 0; i < bins; ++i) {
      const double left = squares[i ? i - 1 : i], right = squares[std::min(i + 1, bins - 1)];
      shares[i] = std::pow(left + 4 * squares[i] + right, 0.3);
    }
    const double mean = std::accumulate(shares.begin(), shares.end(), 0.0) / bins;
    if (!(mean > 0)) return;
    for (double &share : shares) share = (share / mean + 0.1) / 1.1; // no bin is starved

    const Axis old = axis;
    double below = 0;
    for (std::size_t edge = 1, bin = 0; edge < bins; ++edge) {
      while (below + shares[bin] < double(edge)) below += shares[bin++];
      axis[edge] = old[bin] + (old[bin + 1] - old[bin]) * (double(edge) - below) / shares[bin];
    }
  }

  std::uint32_t seed_, pass_ = 0;
  std::size_t values_ = 1;
  unsigned threads_;
  int rank_ = 0, ranks_ = 1;
};

} // namespace nlo
