// A small BLHA provider of one loop, q qbar -> l+ l- in QCD, for the plugin to pass loops on to.
//
// It signs as OpenLoops does, or with WITH_OLP_ORDER as VBFNLO does. Like a real one, it has other
// labels and defaults than the plugin, and calls its own exported functions.
//
// Each of these gives it the habits of a real provider:
//   AS_OPENLOOPS  the scale of a call is that of alpha_s alone, and "mu" sets the regulator's too
//   AS_VBFNLO     it sums over the initial spins and colours
//   AS_GOSAM      without couplings, only OLP_EvalSubProcess multiplies by alpha_s / (2 pi), and
//                 "mu" is the mass of the u quark
// With NAMELESS it does not say which one it is.

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <map>
#include <sstream>
#include <string>
#include <vector>

namespace {

constexpr int first_label = 101;
constexpr double pi = 3.141592653589793;

std::map<std::string, double> parameters = {{"alphas", 0.2},  {"alpha", 0.01},  {"mass(23)", 91},
                                            {"width(23)", 0}, {"mass(24)", 80}, {"width(24)", 0},
                                            {"use_cms", 0},   {"finite_factor", 1}};
std::vector<std::array<int, 4>> subprocesses;
bool is_stripped = false;

enum Make { plain, openloops, vbfnlo, gosam };
#if defined(AS_OPENLOOPS)
constexpr Make make = openloops;
#elif defined(AS_VBFNLO)
constexpr Make make = vbfnlo;
#elif defined(AS_GOSAM)
constexpr Make make = gosam;
#else
constexpr Make make = plain;
#endif
double regulator = 100;

bool read_drell_yan(const std::string &line, std::array<int, 4> &pdg) {
  std::istringstream words(line);
  std::string arrow, more;
  words >> pdg[0] >> pdg[1] >> arrow >> pdg[2] >> pdg[3];
  const int quark = std::abs(pdg[0]), lepton = std::abs(pdg[2]);
  return words && !(words >> more) && pdg[0] == -pdg[1] && pdg[2] == -pdg[3] && quark >= 1 &&
         quark <= 5 && (lepton == 11 || lepton == 13);
}

// Answers an order or a contract, and takes its subprocesses for the only ones.
bool answer(const char *name, std::string &contract) {
  std::ifstream file(name);
  bool good = file.good();
  subprocesses.clear();
  is_stripped = false;
  for (std::string line; std::getline(file, line);) {
    line = line.substr(0, line.find(" |"));
    is_stripped = is_stripped || line.find("CouplingsStrippedOff") != line.npos;
    std::string reply = "OK";
    std::array<int, 4> pdg;
    if (read_drell_yan(line, pdg)) {
      reply = "1 " + std::to_string(first_label + subprocesses.size());
      subprocesses.push_back(pdg);
    } else if (line.find("->") != line.npos) {
      reply = "Error: not Drell-Yan";
    } else if (line.find("Tree") != line.npos || line.find("DRED") != line.npos) {
      reply = "Error: not offered";
    }
    good = good && reply.rfind("Error", 0) != 0;
    contract += line + " | " + reply + "\n";
  }
  return good;
}

// Averaged over spins and colours: e^4/3 times the sum over helicities of |A|^2, where A is
// (Q_q Q_l / s + g_q g_l / (s - M^2 + i M Gamma)) times u for equal helicities and t otherwise.
double born(const std::array<int, 4> &pdg, const double *p) {
  const auto twice_dot = [p](int i, int j) {
    const double *a = p + 5 * i, *b = p + 5 * j;
    return 2 * (a[0] * b[0] - a[1] * b[1] - a[2] * b[2] - a[3] * b[3]);
  };
  const int quark = pdg[0] > 0 ? 0 : 1, lepton = pdg[2] > 0 ? 2 : 3;
  const double s = twice_dot(0, 1), t = twice_dot(quark, lepton), u = s - t;
  const auto squared_mass = [](const std::string &code, double width_factor) {
    const double mass = parameters["mass" + code];
    return std::complex<double>(mass * mass, -mass * parameters["width" + code] * width_factor);
  };
  const double complex_masses = parameters["use_cms"];
  const auto cos2 = squared_mass("(24)", complex_masses) / squared_mass("(23)", complex_masses);
  const auto sin2 = 1.0 - cos2;
  const bool up = pdg[0] % 2 == 0;
  const double charge = up ? 2 / 3.0 : -1 / 3.0, isospin = up ? 0.5 : -0.5;
  double sum = 0;
  for (const int left_quark : {0, 1})
    for (const int left_lepton : {0, 1}) {
      const auto z = (left_quark * isospin - charge * sin2) * (-0.5 * left_lepton + sin2) /
                     (sin2 * cos2 * (s - squared_mass("(23)", 1)));
      sum += std::norm((z - charge / s) * (left_quark == left_lepton ? u : t));
    }
  const double couplings = is_stripped ? 1 : std::pow(4 * pi * parameters["alpha"], 2);
  return couplings * (make == vbfnlo ? 36 : 1) * sum / 3;
}

} // namespace

extern "C" {

#ifndef NAMELESS
void OLP_Info(char name[15], char version[15], char message[255]) {
  std::strcpy(name, std::array{"Drell-Yan", "OpenLoops", "VBFNLO", "GoSam-3.0"}[make]);
  version[0] = message[0] = 0;
}
#endif

#ifdef WITH_OLP_ORDER
void OLP_Order(const char *order, const char *contract, int *status) {
  std::string text;
  *status = answer(order, text) ? 1 : -2;
  std::ofstream(contract) << text;
}
#endif

void OLP_Start(const char *file, int *status) {
  std::string text;
  *status = answer(file, text);
#ifndef WITH_OLP_ORDER
  std::ofstream(file) << text;
#endif
}

void OLP_SetParameter(const char *name, const double *re, const double *, int *status) {
  std::string key = name;
  std::transform(key.begin(), key.end(), key.begin(), [](char c) { return std::tolower(c); });
  if (make == openloops && (key == "mu" || key == "mureg")) regulator = *re;
  if (make == gosam && key == "mu") std::abort();
  *status = parameters.count(key) ? 1 : 2;
  if (*status == 1) parameters[key] = *re;
}

// With (4 pi)^eps / Gamma(1 - eps) taken out, the quark form factor gives
// B alpha_s C_F / (2 pi) (mu^2 / s)^eps (-2 / eps^2 - 3 / eps - 8 + pi^2).
void OLP_EvalSubProcess(int label, const double *p, double mu, const double *par, double *rval) {
  const double tree = born(subprocesses.at(label - first_label), p);
  const double s = std::pow(p[0] + p[5], 2) - std::pow(p[1] + p[6], 2) -
                   std::pow(p[2] + p[7], 2) - std::pow(p[3] + p[8], 2);
  if (make == openloops) mu = regulator;
  const double log = std::log(mu * mu / s);
  const double factor = tree * par[0] * (4 / 3.0) / (2 * pi);
  rval[0] = -2 * factor;
  rval[1] = (-3 - 2 * log) * factor;
  rval[2] = parameters["finite_factor"] * (-8 + pi * pi - 3 * log - log * log) * factor;
  rval[3] = tree;
}

void OLP_EvalSubProcess2(const int *label, const double *p, const double *mu, double *rval,
                         double *acc) {
  const double alpha_s = make == gosam && is_stripped ? 2 * pi : parameters["alphas"];
  OLP_EvalSubProcess(*label, p, *mu, &alpha_s, rval);
  *acc = 1e-14;
}

} // extern "C"
