// Each handle gives its notes, and a process or a set its scheme and its widths.

#include "testing.hpp"

namespace {
bool has(const std::string &text, const char *words) { return text.find(words) != text.npos; }
} // namespace

int main() {
  bornite::Model model;
  const bornite::Process ordinary(model, "b g > w+ w- b");
  check(ordinary.notes().empty(), "no note");
  check(ordinary.get("complex_mass") == 1 && ordinary.get("width(24)") == 0, "the scheme");
  check_throws(BORNITE_UNKNOWN_PARAMETER, "wdth", [&] { ordinary.get("wdth(6)"); });

  model.set("width(6)", 0);
  const bornite::Process real(model, "b g > w+ w- b a");
  check(has(real.notes(), "Set width(6)") && !has(real.notes(), "\n"), "a pole");
  check(has(bornite::Dipoles(real).notes(), "away\nthe dipoles"), "a pole and a photon");
  const bornite::Channels set(model, "p p > w+ w- j");
  check(has(set.notes(), "Set width(6)") && set.get("width(23)") > 0, "a set");
  check(bornite::Counterterms(set).notes() == set.notes(), "counterterms");
  check(*bornite_process_notes(nullptr) == 0, "no handle");
}
