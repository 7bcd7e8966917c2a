"""Run globopt from a checkout. The installed `globopt` command is the same function."""

import sys

from globopt.cli import main

if __name__ == "__main__":
    sys.exit(main())
