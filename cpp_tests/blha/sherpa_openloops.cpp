// Sherpa 3 on OpenLoops' own interface: it stops on any error in a parameter, sets no width that is
// zero, and learns which processes exist by trying to register them.

#include "host.hpp"

#include <cmath>
#include <complex>
#include <numeric>

namespace {

void set_checked(const char *name, double value) {
  ol_setparameter_double(name, value);
  require(ol_get_error() == 0, std::string(name) + " is accepted");
}

double get(const char *name) {
  double value = 0;
  ol_getparameter_double(name, &value);
  return value;
}

void initialise() {
  ol_set_init_error_fatal(0);
  for (const auto &[name, value] : {std::pair{"verbose", "0"}, {"model", "SM"}, {"install_path", "."}}) {
    ol_setparameter_string(name, value);
    require(ol_get_error() == 0, std::string(name) + " is accepted");
  }
  ol_setparameter_int("ew_renorm_scheme", 1);
  require(get("width(23)") == 0 && get("mass(6)") == 172 && get("use_cms") == 1, "OpenLoops' defaults");
  // alpha = sqrt(2) G_F M_W^2 sin^2(theta) / pi with its masses.
  require_close(get("alpha"), 0.0075557860007569, alpha, "its alpha");

  using Setting = std::pair<const char *, double>;
  for (const auto &[name, value] :
       {Setting{"ew_scheme", 2}, {"mass(6)", 173}, {"mass(23)", z_mass}, {"width(23)", z_width},
        {"mass(24)", w_mass}, {"width(24)", w_width}, {"muy(6)", 125}, {"ckmorder", 0},
        {"minnf_alphasrun", 5}, {"use_cms", 0}, {"add_associated_ew", 0}})
    set_checked(name, value);
  std::vector<char> welcome(700, 'x');
  ol_welcome(welcome.data());
  require(std::string(welcome.data()).find("bornite") == 0, "the welcome names the provider");
  int library = -7;
  ol_getparameter_int("redlib1", &library);
  require(library == 0, "there is no reduction library to cite");
}

int try_process(const std::string &line, int alpha_s_power, int alpha_power) {
  set_checked("coupling_qcd_0", alpha_s_power);
  set_checked("coupling_qcd_1", 0);
  set_checked("coupling_ew_0", alpha_power);
  set_checked("coupling_ew_1", 0);
  require(ol_register_process(line.c_str(), 12) == -1, "there is no squared loop");
  return ol_register_process((line + " ").c_str(), 1);
}

int id_of(const Reference &reference) {
  return try_process(reference.line, reference.alpha_s_power, reference.alpha_power);
}

void check_values(const Reference &reference) {
  const int id = id_of(reference), n = reference.n();
  require(id > 0 && id_of(reference) == id, "a process keeps its id");
  require(ol_n_external(id) == n && ol_amplitudetype(id) == 1, "it is known by it");
  set_checked("alpha", alpha);
  set_checked("alphas", alpha_s);
  const Doubles p = reference.blha_momenta();
  const double factor = reference.couplings();
  double tree = 0, ew = 0;
  ol_evaluate_tree(id, p.data(), &tree);
  check_tree(tree, reference, factor);

  Doubles pairs(n * (n - 1) / 2), matrix(n * n), spin(n);
  tree = 0;
  ol_evaluate_cc(id, p.data(), &tree, pairs.data(), &ew);
  check_tree(tree, reference, factor);
  check_colour(pairs, reference, factor);
  ol_evaluate_ccmatrix(id, p.data(), &tree, matrix.data(), &ew);
  for (int j = 0; j < n; ++j) {
    require_close(std::accumulate(&matrix[n * j], &matrix[n * j] + n, 0.0), 0, tree, "a row's sum");
    for (int i = 0; i < j; ++i)
      require_close(matrix[i + n * j], pairs[i + j * (j - 1) / 2], tree, "the matrix");
  }
  for (const auto &[i, v, values] : reference.spin_colour) {
    ol_evaluate_sc(id, p.data(), i + 1, v.data(), spin.data());
    const double norm = v[1] * v[1] + v[2] * v[2] + v[3] * v[3] - v[0] * v[0];
    for (int j = 0; j < n; ++j)
      require_close(spin[j] * norm, factor * values[j], factor * values[i], "a spin correlator");
  }
}

// g g -> t tbar has the basis (T^a T^b)_ij and (T^b T^a)_ij, whose matrix is (16, -2; -2, 16) / 3.
void check_colour_basis() {
  const int id = id_of(top_pair);
  int flows = 0, element = 0, helicities = 0, count = 0;
  ol_tree_colbasis_dim(id, &flows, &element, &helicities);
  require(flows == 2 && element == 5 && helicities == 16, "the sizes of the basis");
  std::vector<int> basis(10), needed(4), tags(16);
  ol_tree_colbasis(id, basis.data(), needed.data());
  ol_tree_colourflow(id, tags.data());
  const int a = basis[0], b = 3 - a;
  require(basis == std::vector{a, b, 3, 4, 0, b, a, 3, 4, 0}, "the two chains");
  require(tags[2 * a - 2] == 3 && tags[2 * a - 1] == a && tags[2 * b - 2] == a &&
              tags[2 * b - 1] == b && tags[4] == 0 && tags[5] == 3 && tags[6] == b && tags[7] == 0,
          "the flow of the first");

  const Doubles p = top_pair.blha_momenta();
  Doubles amplitudes(64), squares(2);
  ol_evaluate_tree_colvect(id, p.data(), amplitudes.data(), &count);
  ol_evaluate_tree_colvect2(id, p.data(), squares.data());
  double interference = 0;
  for (int h = 0; h < count; ++h)
    interference += amplitudes[4 * h] * amplitudes[4 * h + 2] + amplitudes[4 * h + 1] * amplitudes[4 * h + 3];
  check_tree((16 * (squares[0] + squares[1]) - 4 * interference) / 3, top_pair,
             top_pair.divisor * top_pair.couplings());
  // The top is joined to the gluon a more often as p_top.p_a gets smaller.
  const auto to_top = [&](int gluon) {
    const Momentum &g = top_pair.momenta[gluon - 1], &t = top_pair.momenta[2];
    return g[0] * t[0] - g[1] * t[1] - g[2] * t[2] - g[3] * t[3];
  };
  require_close(squares[0] / squares[1], std::pow(to_top(b) / to_top(a), 2), 100, "the flows' ratio");
}

void what_is_missing_gets_no_id_and_two_messages() {
  const auto lines = messages_of([] {
    for (const char *line : {"2 -3 -> -11 12", "2 -5 -> -11 12", "2 2 -> 11 -11"})
      require(try_process(line, 0, 2) == -1, std::string(line) + " does not exist");
  });
  require(lines.size() == 2, "squared loops and missing trees are named once each");
  set_checked("ckmorder", 1);
  require(try_process("2 -3 -> -11 12", 0, 2) > 0, "with mixing it may yet exist");
  ol_setparameter_int("no_such_name", 1);
  require(ol_get_error() == 1, "an unknown name is error 1");
  ol_setparameter_double("mass(6)", -1);
  require(ol_get_error() == 2, "a bad value is error 2");
}

} // namespace

int main() {
  initialise();
  what_is_missing_gets_no_id_and_two_messages();
  ol_start();
  for (const Reference *reference : {&four_gluons, &top_pair_jet, &drell_yan_jet, &w_two_jets})
    check_values(*reference);
  check_colour_basis();

  const int id = id_of(top_pair);
  double tree = 0, accuracy = 0;
  ol_evaluate_loop2(id, top_pair.blha_momenta().data(), &tree, &accuracy);
  require(std::isnan(tree) && accuracy > 1, "a squared loop is NaN");
  ol_finish();
  ol_evaluate_tree(id, top_pair.blha_momenta().data(), &tree);
  require(std::isnan(tree), "ol_finish forgets the process");
}
