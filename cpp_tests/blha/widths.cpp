// The scheme, the widths and the notes that a host's subprocesses have.

#include "host.hpp"

#include <algorithm>
#include <cstdio>

namespace {

const Doubles point = {60, 0,  0, 60, 0, 60, 0,   0,   -60, 0, 40, 40, 0, 0, 0, //
                       50, -40, -18, -24, 0, 30, 0, 18, 24, 0};

long count(const std::vector<std::string> &lines, const std::string &part) {
  return std::count_if(lines.begin(), lines.end(),
                       [&](const std::string &line) { return line.find(part) != line.npos; });
}

long notes_of_evaluations() {
  const auto evaluate_all = [] {
    double tree = 0;
    for (const int label : {1, 2, 1}) ol_evaluate_tree(label, point.data(), &tree);
  };
  return count(messages_of(evaluate_all), "note: the z");
}

} // namespace

int main() {
  write_file("order.lh", "AmplitudeType Tree\n2 -2 -> 11 -11 21\n1 -1 -> 11 -11 21\n"
                         "5 -5 -> 24 -24\n21 21 -> 6 -6\n2 -2 -> 11 -11 22\n");
  require(sign("order.lh", "order.olc") == 1 && start("order.olc") == 1, "the order starts");
  require(notes_of_evaluations() == 0, "the defaults have no note");
  set("width(23)", 0);
  require(notes_of_evaluations() == 1, "a pole without a width has one note");

  std::remove("parameters.txt");
  OLP_PrintParameter("parameters.txt");
  const auto listing = read_lines("parameters.txt");
  require(count(listing, "(5 -5 -> 24 -24): complex_mass 0 width(6) 1.4915 ") == 1,
          "widths are fixed, and an internal top has one");
  require(count(listing, "(21 21 -> 6 -6): complex_mass 0 width(6) 0 ") == 1, "a leg is stable");
  require(count(listing, "can reach its pole") == 3, "each subprocess has its notes");

  double born = 0, tensor[16];
  ol_evaluate_scpowheg(5, point.data(), 5, &born, tensor);
  require(born > 0, "a photon has a spin tensor");
  require_close(tensor[5] + tensor[10] + tensor[15] - tensor[0], born, born, "its trace");

  OLP_Finalize();
  set("width(23)", 0);
  require(sign("order.lh", "order.olc") == 1 && start("order.olc") == 1, "a contract with notes opens");
  require(count(read_lines("order.olc"), "# bornite: note: the z") > 0, "it has the note");
}
