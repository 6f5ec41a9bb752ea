"""Compiling and running the C that fpsmt prints."""

import re
import shutil
import subprocess
from fractions import Fraction

import pytest


def parse_hex(text):
    sign, whole, fraction, exponent = re.fullmatch(r"(-?)0x(\w+)\.?(\w*)p([-+]\d+)", text).groups()
    return int(sign + whole + fraction, 16) * Fraction(2) ** (int(exponent) - 4 * len(fraction))


def run_c(source, folder, *flags):
    if shutil.which("cc") is None:
        pytest.skip("needs a C compiler")
    (folder / "file.c").write_text(source + "\n")
    command = ["cc", "-O1", *flags, "-frounding-math", "file.c", "-lm", "-o", "program"]
    subprocess.run(command, cwd=folder, check=True, timeout=120)
    return subprocess.run([folder / "program"], capture_output=True, text=True, check=True, timeout=60).stdout
