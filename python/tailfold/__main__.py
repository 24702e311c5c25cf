"""The `tailfold` command."""

import signal
import sys
from pathlib import Path

from . import _core


def main() -> None:
    """Run the command line, and exit with its status."""
    # The command handles Ctrl-C itself, unless that is to be ignored.
    if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    name = "xsltproc" if Path(sys.argv[0]).stem == "xsltproc" else "tailfold"
    sys.exit(_core.command([name, *sys.argv[1:]]))


if __name__ == "__main__":
    main()
