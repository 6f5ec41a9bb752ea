"""`python -m fpsmt`."""

import sys

from fpsmt.cli import main

if __name__ == "__main__":
    sys.exit(main())
