import pickle
from fractions import Fraction

import pytest

import fpsmt
from fpsmt import Format, InputError
from fpsmt.numbers.names import NAMED
from tests.support.tiny_formats import TINY_FORMATS


@pytest.mark.parametrize(
    ("written", "name"),
    [
        (" BINARY32 ", "binary32"),
        ("half", "binary16"),
        ("f32", "binary32"),
        ("Float64", "binary64"),
        ("double", "binary64"),
        ("bf16", "bfloat16"),
        ("c3x_single", "c3x-single"),
        ("float8-e5m2", "float8_e5m2"),
        (" E = 6 , P=4,", "p=4,E=6"),
        ("p=4,emin=−6,emax=7", "p=4,emin=-6,emax=7"),
        ("twos=yes,p=4,E=0,subnormals=False", "p=4,twos=true,E=0,subnormals=false"),
    ],
)
def test_spellings(written, name):
    assert Format(written).name == name


def test_the_conventions_describe_the_same_formats():
    assert Format(p=4, emin=-3) == Format(p=4, E=6) == Format(Ni=15, Ns=15, E=6) != Format(p=4, E=6, emax=9)
    assert Format(p=4, E=6, twos=True) == Format(Ni=16, Ns=15, E=6)
    assert Format("binary32").unbounded == Format(p=24, E=149)
    assert Format("c3x-single").unbounded == Format(p=24, twos=True, E=150, subnormals=False)
    assert Format("float8_e4m3fn") != Format(p=4, emin=-6, emax=8)
    assert Format(radix=10, Ni=5, Ns=100, E=0).p == 3


def test_the_least_normal_magnitude_depends_on_the_sign():
    short = Format("c3x-short")
    assert (short.least_normal(), short.least_normal(negative=True)) == (Fraction(1, 128), Fraction(2049, 2**18))


@pytest.mark.parametrize("fmt", [*map(Format, NAMED), *TINY_FORMATS], ids=str)
def test_a_name_or_a_pickle_gives_the_format_back(fmt):
    assert {Format(fmt.name), pickle.loads(pickle.dumps(fmt))} == {fmt}


@pytest.mark.parametrize("name", [name for name in NAMED if name.replace("-", "_") in fpsmt.__all__])
def test_named_formats_can_be_imported(name):
    assert getattr(fpsmt, name.replace("-", "_")) is Format(name)


def test_a_format_cannot_be_changed():
    with pytest.raises(AttributeError):
        Format("binary32").p = 25


@pytest.mark.parametrize(
    ("written", "words"),
    [
        ("binary65", "did you mean 'binary64'"),
        ("bfloat1", "did you mean 'bfloat16'"),
        ("binray64", "did you mean 'binary64'"),
        ("bflaot16", "did you mean 'bfloat16'"),
        *((other, "name one such as") for other in ("binary8", "bfloat32", "e3m3", "e4m3fnu", "float8_e3m4fn", "fp8")),
        ("p=4,emin=none,subnormals=false", "every value is normal"),
        ("p=4,E=none", "must be an integer"),
        ("", "unknown format"),
        ("p=4,emn=1", "did you mean 'emin'"),
        ("p=4", "least exponent"),
        ("p=4,E=1,emin=1", "one least exponent"),
        ("E=4", "needs a precision"),
        ("p=4,E", "has no value"),
        ("p=4,p=5,E=0", "twice"),
        ("p=4.5,E=0", "must be an integer"),
        ("p=0,E=0", "at least 1"),
        ("Ni=0,Ns=3,E=0", "at least 1"),
        ("p=4,Ni=3,Ns=3,E=0", "not both"),
        ("Ni=4,Ns=3,twos=true,E=0", "goes with p"),
        ("p=4,E=0,twos=maybe", "true or false"),
        ("radix=1,p=4,E=0", "radix must be"),
        ("p=4,emin=2,emax=1", "below the least normal exponent"),
        ("p=999999999,E=0", "past the limit"),
        ("p=4,E=999999999", "past the limit"),
        ("p=4,E=0,emax=" + "9" * 1000, "past the limit"),
    ],
    ids=lambda text: text[:30],
)
def test_bad_descriptions(written, words):
    with pytest.raises(InputError, match=words) as caught:
        Format(written)
    assert "\n" not in str(caught.value)


@pytest.mark.parametrize(
    "build", [lambda: Format(32), lambda: Format("half", p=3), lambda: Format(p=4.0, E=0), lambda: Format(p=True, E=0)]
)
def test_bad_arguments(build):
    with pytest.raises(InputError):
        build()
