"""The command `truepole`, as it came with the package."""

import os
import sys

from .library import COMMAND


def main() -> None:
    os.execv(COMMAND, ["truepole", *sys.argv[1:]])


if __name__ == "__main__":
    main()
