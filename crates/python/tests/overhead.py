"""Times `Process.evaluate` beside the C call. Run by hand: overhead.py path/to/libbornite.so

It needs a C compiler, for a loop around the C call that leaves ctypes out of the time.
"""

import ctypes
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from timeit import Timer

import bornite

LOOP = """
#include <bornite.h>
bornite_process *make(const char *text) {
  bornite_model *model;
  bornite_process *process;
  if (bornite_model_init(&model) || bornite_process_init(model, text, &process)) return 0;
  return process;
}
int loop(bornite_process *process, int calls, int points, const double *momenta) {
  static double born[10000];
  int status = 0;
  while (calls--) status |= bornite_evaluate(process, points, momenta, 0, born);
  return status;
}
"""


def main(library):
    with tempfile.TemporaryDirectory() as folder:
        include, loop = Path(__file__).parents[3] / "include", f"{folder}/loop.so"
        ctypes.CDLL(str(library))
        command = ["cc", "-O2", "-shared", "-fPIC", f"-I{include}", "-o", loop, "-xc", "-"]
        subprocess.run([*command, "-xnone", library], input=LOOP, text=True, check=True)
        c = ctypes.CDLL(loop)
    c.make.restype = ctypes.c_void_p
    for text in "u u~ > e+ e-", "g g > t t~ g", "g g > t t~ g g":
        process, handle = bornite.Process(text), ctypes.c_void_p(c.make(text.encode()))
        batch = process.random_points(1000, 10_000)
        for p, points, calls in (batch[0], 1, 500), (batch, 10_000, 1):
            in_c = partial(c.loop, handle, calls, points, ctypes.c_void_p(p.ctypes.data))
            assert in_c() == 0
            in_python = Timer(
                "s.evaluate(p)", timer=time.thread_time, globals={"s": process, "p": p}
            )
            in_c = Timer(in_c, timer=time.thread_time)
            turns = [(in_c.timeit(1), in_python.timeit(calls)) for _ in range(50)]
            a, b = (1e6 * min(times) / calls / points for times in zip(*turns, strict=True))
            print(f"{text:15} {points:6} points: C {a:.3f} µs, Python {b:.3f} µs, x {b / a:.2f}")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
