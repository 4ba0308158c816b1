"""The command blossombench, which is bench under another name."""

import os
import signal
import subprocess
import sys

from ._program import PROGRAM, environment


def main() -> None:
    command = [PROGRAM, *sys.argv[1:]]
    if os.name == "posix":
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # Python ignores it, and the program would inherit that
        os.execve(PROGRAM, command, environment())
    # Windows has no exec. Ctrl-C reaches the program too, and it must be left to finish.
    signal.signal(signal.SIGINT, lambda *_: None)
    sys.exit(subprocess.call(command, env=environment()))


if __name__ == "__main__":
    main()
