"""The `bornite` command, also as `python -m bornite`."""

import signal
import sys

from ._core import run_command


def main() -> int:
    """Run the command line and return its exit code."""
    # Python's handler would hold Ctrl-C back until the command has finished.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return run_command(["bornite", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
