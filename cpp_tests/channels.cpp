// Sets of channels through bornite.hpp, against a closed form and against their single channels.

#include "testing.hpp"

#include <numeric>

namespace {

using bornite::Table;
constexpr std::size_t gluon = 6, down = 7, up = 8;
/// u d > u d at two_to_two, with g_s = 1: (4/9) (s^2 + u^2) / t^2.
const double up_down = 4.0 / 9 * 1.64 / 0.04;

double sum(const Table &table) {
  bornite::Densities ones;
  ones.fill(1);
  return bornite::fold(table, ones, ones);
}

void values_and_tables(const bornite::Model &model) {
  const bornite::Channels set(model, "p d > u d");
  check(set.count() == 1 && set.pdg(0) == std::vector<std::int32_t>{2, 1, 2, 1}, "the channel");
  check_close(set.values(two_to_two, unit_coupling), {up_down}, 1e-13, "the value");
  const Table table = set.table(two_to_two, unit_coupling);
  check_close({table[up][down], sum(table)}, {up_down, up_down}, 1e-13, "the table");
  const auto [again, accuracy] = set.table_with_accuracy(two_to_two, unit_coupling);
  check(std::abs(again[up][down] / up_down - 1) < accuracy && accuracy < 1e-11, "its accuracy");

  Numbers born(2), colour(32);
  set.correlators_batch(repeated(two_to_two, 2), born, colour, {}, Numbers(2, unit_coupling));
  check_close({born[1], colour[16]}, {up_down, 4.0 / 3 * up_down}, 1e-13, "T0.T0");

  const bornite::Process channel = set.process(0);
  const auto poles = set.insertion_i(two_to_two, 91);
  const auto expected = channel.insertion_i(two_to_two, 91);
  check_close({poles[0][up][down], poles[1][up][down], poles[2][up][down]},
              {expected[0], expected[1], expected[2]}, 1e-12, "I");
  const auto kp = set.insertion_kp(two_to_two, 91, 1, 0.1, 0.5);
  const auto one = channel.insertion_kp(two_to_two, 91, 1, 0.1, 0.5);
  check_close({kp.shifted[up][gluon], kp.shifted[up][down], kp.unshifted[up][down]},
              {one.shifted[gluon], one.shifted[down], one.unshifted}, 1e-12, "K + P");
}

/// With the final quarks exchanged, t and u change places.
void listed_channels(const bornite::Model &model) {
  const bornite::Channels set(model, 2, {{2, 1, 1, 2}, {2, 1, 2, 1}});
  check(set.count() == 2 && set.pdg(0) == std::vector<std::int32_t>{2, 1, 1, 2}, "their order");
  check_close(set.values(two_to_two, unit_coupling), {4.0 / 9 * 1.04 / 0.64, up_down}, 1e-13,
              "listed channels");
  check_throws(BORNITE_INVALID_ARGUMENT, "a channel of pdg",
               [&] { bornite::Channels(model, 2, {{2, 1, 2, 1}, {2, 1, 2}}); });
  check_throws(BORNITE_INVALID_ARGUMENT, "g g > g g", [&] {
    bornite::Channels(model, 2, {{2, 1, 2, 1}, {21, 21, 21, 21}}, "QED==2");
  });
}

void picks(const bornite::Model &model) {
  const bornite::Channels set(model, "p p > t t~");
  const Point p = set.process(0).random_point(1000, 1);
  bornite::Densities first{}, second{};
  check(!set.pick(p, first, second, 0.5), "a pick without weight");
  first[up] = second[12 - up] = 1;
  check(set.pdg(set.pick(p, first, second, 0.5).value()) == std::vector<std::int32_t>{2, -2, 6, -6},
        "the only channel with weight");
}

void counterterms(const bornite::Model &model) {
  const bornite::Channels set(model, "p d > u d j");
  const bornite::Process real(model, "u d > u d g");
  const bornite::Counterterms all(set);
  const Point p = real.random_point(1000, 1);
  const auto expected = bornite::Dipoles(real).evaluate(p);
  const auto found = all.evaluate(p);
  double total = 0;
  for (const Table &table : found.tables) total += table[up][down];
  check_close({found.real[up][down], total},
              {expected.real, std::accumulate(expected.values.begin(), expected.values.end(), 0.0)},
              1e-12, "the real emission and its counterterms");

  std::vector<std::int32_t> selected(all.count());
  selected[0] = 1;
  const auto first = all.evaluate(p, selected);
  check_close(sum(first.tables[0]), sum(found.tables[0]), 1e-12, "the selected counterterm");
  check(first.tables[1] == Table{} && found.tables[1] != Table{}, "one that is left out");
  check_close({all.subtracted(p)[up][down], all.subtracted(p, selected)[up][down]},
              {expected.real - total, expected.real - found.tables[0][up][down]}, 1e-10,
              "real - counterterms");
  std::vector<Table> differences(2);
  Numbers accuracy(2);
  all.subtracted_batch(repeated(p, 2), {}, differences, accuracy);
  check_close(differences[1][up][down], expected.real - total, 1e-10, "that in a batch");
  check(accuracy[1] > 0 && accuracy[1] < 1e-8, "its accuracy");
  check(all.legs(0).born_pdg.size() == 4 && all.map(p).at(0).size() == 4, "the Born's legs");
}

void bad_input(const bornite::Model &model) {
  check_throws(BORNITE_NO_TREE_AMPLITUDE, "channel", [&] { bornite::Channels(model, "p p > e+ e+"); });
  const bornite::Channels set(model, "p p > j j");
  Numbers short_of_one(set.count() - 1);
  check_throws(BORNITE_INVALID_ARGUMENT, "values",
               [&] { set.evaluate_batch(two_to_two, short_of_one, {}); });
  check_throws(BORNITE_INVALID_ARGUMENT, "index", [&] { set.pdg(set.count()); });
}

} // namespace

int main() {
  const bornite::Model model;
  values_and_tables(model);
  listed_channels(model);
  picks(model);
  counterterms(model);
  bad_input(model);
}
