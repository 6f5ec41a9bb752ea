"""The double-word bounds by evaluation: each holds on samples, and on the input that breaks its twin."""

import pytest

from tests.support.theorems import assert_holds_on_samples, assert_tells_apart

BELOW_ONE = 1 - 2**-53
NEARLY_CANCELLING = {"xh": 1, "xl": BELOW_ONE * 2**-53, "yh": -BELOW_ONE / 2, "yl": -(1 - 2**-52) * 2**-107}
WITNESSES = [
    ("word-plus-float", "word-plus-float-tighter", {"xh": 1, "xl": BELOW_ONE * 2**-53, "y": -BELOW_ONE / 2}),
    ("word-plus-word", "word-plus-word-tighter", NEARLY_CANCELLING),
    ("word-plus-word-loose", "sloppy-word-plus-word", {"xh": 1, "xl": 2**-54, "yh": -1, "yl": 2**-110}),
    (
        "word-times-float",
        "word-times-float-tighter",
        {"xh": "-0x1.034d1efa2bc1dp+0", "xl": "0x1.fd01fcbeca313p-54", "y": "0x1.099e3db6ceb00p+0"},
    ),
    (
        "word-times-word",
        "word-times-word-tighter",
        {
            "xh": "0x1.0265bb2561986p+0",
            "xl": "0x1.ff265d423483bp-55",
            "yh": "-0x1.0265bb2561986p+0",
            "yl": "-0x1.e2946e77f41e0p-54",
        },
    ),
]


@pytest.mark.parametrize(("name", "twin", "inputs"), WITNESSES)
def test_the_bound_holds_where_its_twin_fails(name, twin, inputs):
    assert_tells_apart(name, twin, "p=53,emin=none", inputs)


@pytest.mark.parametrize("name", [name for name, _, _ in WITNESSES])
def test_the_bound_holds_on_samples_at_its_least_precision(name):
    assert_holds_on_samples(name, p=6)
