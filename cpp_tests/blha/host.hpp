// The stand-ins for the hosts share these reference values, files and checks.

#pragma once

#include <bornite_olp.h>

#include <array>
#include <functional>
#include <string>
#include <vector>

using Momentum = std::array<double, 4>;
using Doubles = std::vector<double>;

// values[j] = <v.M|T_emitter.T_j|v.M>
struct SpinColour {
  int emitter;
  Momentum v;
  Doubles values;
};

struct Reference {
  std::string line;
  int alpha_s_power, alpha_power;
  // Initial spins and colours, times the permutations of identical final particles.
  double divisor;
  std::vector<Momentum> momenta;
  double born;
  // The colour correlators are packed as a ccTree.
  Doubles colour;
  std::vector<SpinColour> spin_colour;

  int n() const { return static_cast<int>(momenta.size()); }
  // Five doubles for each leg, the last of them 0.
  Doubles blha_momenta() const;
  // Takes the values to the couplings below.
  double couplings() const;
};

extern const Reference four_gluons, top_pair, top_pair_jet, drell_yan_jet, three_jets, w_two_jets;

// The couplings are not the defaults, so that a call without effect shows.
constexpr double alpha_s = 0.1, alpha = 1 / 128.0;
constexpr double default_alpha_s = 0.118, default_alpha = 1 / 132.507;
constexpr double z_mass = 91.188, w_mass = 80.419002445756163;
constexpr double z_width = 2.441404, w_width = 2.0476;
constexpr double sin2_theta = 1 - w_mass * w_mass / (z_mass * z_mass);
constexpr double g_fermi = 1.16639e-5 * alpha / default_alpha;

// These checks end the program with a failure unless what they say holds.
void require(bool condition, const std::string &what);
void require_close(double found, double expected, double scale, const std::string &what);

void write_file(const std::string &name, const std::string &text);
std::vector<std::string> read_lines(const std::string &name);
// Runs `work` and returns what it wrote to standard error.
std::vector<std::string> messages_of(const std::function<void()> &work);
// Searches a contract as Herwig and WHIZARD do. The result is 0 if the subprocess has no label.
int find_label(const std::string &contract, const std::string &type, const Reference &reference);

int start(const std::string &file);
int sign(const std::string &order, const std::string &contract);
int set(const std::string &name, double value);
// Sets mass(code) and width(code) to the reference's, or for a lepton to nature's, and returns
// the lower status.
int set_particle(int code);

using Evaluate = void (*)(const int *, const double *, const double *, double *, double *);
// The results in an array of `size` doubles. The accuracy must be good.
Doubles evaluate(int label, const Reference &reference, int size,
                 Evaluate function = OLP_EvalSubProcess2);

// These checks compare results with `factor` times the reference.
void check_tree(double found, const Reference &reference, double factor);
void check_colour(const Doubles &found, const Reference &reference, double factor);
// Contracts an scTree with the reference's spin vectors as Herwig does, through OLP_Polvec.
void check_spin_colour(const Doubles &found, const Reference &reference, double factor);
