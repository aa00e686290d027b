// A host that forks while another thread changes parameters, compiles and reports.

#include "host.hpp"

#include <atomic>
#include <sys/wait.h>
#include <thread>
#include <unistd.h>

namespace {

void use_everything(double top_mass) {
  require(set("mass(6)", top_mass) == 1, "the mass is set");
  require(set("unknown", top_mass) == 2, "an unknown name is reported");
  check_tree(evaluate(1, four_gluons, 1)[0], four_gluons, 1);
  check_tree(evaluate(2, w_two_jets, 1)[0], w_two_jets, 1);
}

} // namespace

int main() {
  write_file("order.lh", "AmplitudeType Tree\n" + four_gluons.line + "\n" + w_two_jets.line + "\n");
  require(start("order.lh") == 1, "the order starts");

  std::atomic<bool> done{false};
  std::thread other([&] {
    for (int turn = 0; !done; ++turn) {
      if (turn % 2 == 0) start("order.lh");
      use_everything(170 + turn % 7);
    }
  });
  for (int child = 0; child < 40; ++child) {
    const pid_t pid = fork();
    if (pid == 0) {
      // Ends a child that hangs.
      alarm(60);
      check_tree(evaluate(1, four_gluons, 1)[0], four_gluons, 1);
      use_everything(160);
      OLP_Finalize();
      _exit(0);
    }
    int status = -1;
    require(waitpid(pid, &status, 0) == pid && status == 0, "the child finishes");
  }
  done = true;
  other.join();
}
