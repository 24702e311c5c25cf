"""The `tailfold` command."""

import signal
import sys

from . import _core


def main() -> None:
    """Run the command line, and exit with its status."""
    # The command handles Ctrl-C itself, unless that is to be ignored.
    if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_core.command(["tailfold", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
