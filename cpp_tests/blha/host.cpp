#include "host.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstdio>
#include <cstdlib>
#include <fcntl.h>
#include <fstream>
#include <map>
#include <sstream>
#include <unistd.h>

Doubles Reference::blha_momenta() const {
  Doubles result(5 * momenta.size());
  for (int leg = 0; leg < n(); ++leg)
    std::copy(momenta[leg].begin(), momenta[leg].end(), &result[5 * leg]);
  return result;
}

double Reference::couplings() const {
  return std::pow(alpha_s / default_alpha_s, alpha_s_power) *
         std::pow(alpha / default_alpha, alpha_power);
}

void require(bool condition, const std::string &what) {
  if (condition) return;
  std::printf("FAILED: %s\n", what.c_str());
  std::exit(1);
}

void require_close(double found, double expected, double scale, const std::string &what) {
  char values[80];
  std::snprintf(values, sizeof values, " is %.15g, not %.15g", found, expected);
  require(std::abs(found - expected) <= 1e-10 * std::abs(scale), what + values);
}

void write_file(const std::string &name, const std::string &text) { std::ofstream(name) << text; }

std::vector<std::string> read_lines(const std::string &name) {
  std::ifstream file(name);
  require(file.good(), name + " exists");
  std::vector<std::string> lines;
  for (std::string line; std::getline(file, line);) lines.push_back(line);
  return lines;
}

std::vector<std::string> messages_of(const std::function<void()> &work) {
  const int original = dup(2), log = open("stderr.txt", O_WRONLY | O_CREAT | O_TRUNC, 0644);
  dup2(log, 2);
  work();
  dup2(original, 2);
  close(log);
  close(original);
  return read_lines("stderr.txt");
}

int find_label(const std::string &contract, const std::string &type, const Reference &reference) {
  const std::string head = reference.line + " |";
  bool right_type = false;
  for (const std::string &line : read_lines(contract)) {
    if (line.rfind("AmplitudeType ", 0) == 0) right_type = line.find(" " + type + " ") != line.npos;
    if (!right_type || line.rfind(head, 0) != 0) continue;
    int count = 0, label = 0;
    std::istringstream(line.substr(head.size())) >> count >> label;
    return count == 1 ? label : 0;
  }
  return 0;
}

int start(const std::string &file) {
  int status = -7;
  OLP_Start(file.c_str(), &status);
  return status;
}

int sign(const std::string &order, const std::string &contract) {
  int status = -7;
  OLP_Order(order.c_str(), contract.c_str(), &status);
  return status;
}

int set(const std::string &name, double value) {
  int status = -7;
  const double zero = 0;
  OLP_SetParameter(name.c_str(), &value, &zero, &status);
  return status;
}

int set_particle(int code) {
  std::map<int, std::array<double, 2>> table = {
      {6, {173, 0}},           {13, {0.1057, 3e-19}},   {15, {1.777, 2e-12}},
      {23, {z_mass, z_width}}, {24, {w_mass, w_width}}, {25, {125, 0.004}}};
  const std::string argument = "(" + std::to_string(code) + ")";
  const int mass = set("mass" + argument, table[code][0]);
  return std::min(mass, set("width" + argument, table[code][1]));
}

Doubles evaluate(int label, const Reference &reference, int size, Evaluate function) {
  Doubles results(size, -7.0);
  const double mu = 100;
  double accuracy = -1;
  function(&label, reference.blha_momenta().data(), &mu, results.data(), &accuracy);
  require(accuracy >= 0 && accuracy < 1e-8, "the accuracy of " + reference.line + " is good");
  return results;
}

void check_tree(double found, const Reference &reference, double factor) {
  const double expected = factor * reference.born;
  require_close(found, expected, expected, "the Tree of " + reference.line);
}

void check_colour(const Doubles &found, const Reference &reference, double factor) {
  for (std::size_t i = 0; i < reference.colour.size(); ++i)
    require_close(found.at(i), factor * reference.colour[i], factor * reference.born,
                  "entry " + std::to_string(i) + " of the ccTree of " + reference.line);
}

void check_spin_colour(const Doubles &found, const Reference &reference, double factor) {
  const int n = reference.n();
  for (const auto &[i, v, values] : reference.spin_colour) {
    for (int j = 0; j < n; ++j) {
      const std::complex<double> s(found.at(2 * i + 2 * n * j), found.at(2 * i + 2 * n * j + 1));
      if (j == i) {
        require(s == 0.0, "the diagonal of an scTree is zero");
        continue;
      }
      Doubles e(8);
      OLP_Polvec(reference.momenta[i].data(), reference.momenta[j].data(), e.data());
      std::complex<double> ev;
      for (int mu = 0; mu < 4; ++mu)
        ev += (mu == 0 ? v[mu] : -v[mu]) * std::complex<double>(e[2 * mu], e[2 * mu + 1]);
      if (i < 2) ev = std::conj(ev);
      const int low = std::min(i, j), high = std::max(i, j);
      const double colour = factor * reference.colour[low + high * (high - 1) / 2];
      require_close(std::norm(ev) * colour + 2 * std::real(s * ev * ev), factor * values[j],
                    factor * values[i], "the contracted scTree of " + reference.line);
    }
  }
}
