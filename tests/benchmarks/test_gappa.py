import shutil

import pytest

from benchmarks.gappa import gappa_bound
from fpsmt.readers.fpcore import computation_of, read_cores


@pytest.mark.skipif(shutil.which("gappa") is None, reason="needs Gappa")
def test_gappa_is_asked_the_same_question():
    cores = read_cores("(FPCore (x y) :pre (and (<= 1 x 2) (<= 1 y 1.9)) (* x y))")
    assert gappa_bound(computation_of(cores[0], cores, None), 600)[0] == 2**-52
