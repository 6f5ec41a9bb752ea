"""The parameters that a sweep runs over, and the format of each cell."""

import re
from collections.abc import Collection, Mapping, Sequence

from fpsmt import limits
from fpsmt.cli.subjects import parameter_value
from fpsmt.errors import InputError, unknown_name
from fpsmt.numbers.format import Format
from fpsmt.numbers.names import named_parameters
from fpsmt.report.grid import Axis

FORMAT_KEYS = ("p", "E", "radix", "emin", "emax", "Ni", "Ns", "twos", "subnormals")
_SPELLINGS = {key.lower(): key for key in (*FORMAT_KEYS, "format")}
_REPLACES = {"p": ("Ni", "Ns"), "E": ("emin",), "emin": ("E",)}
_DEFAULT_E = 20  # for a base such as radix=10, which gives no least exponent


def read_axes(texts: Sequence[str], parameters: Collection[str]) -> list[Axis]:
    """A theorem's own parameter goes before a format's of the same name."""
    if not 1 <= len(texts) <= 2:
        raise InputError("give --over once or twice, as in --over p=2..8 --over k=0..4")
    axes = [_axis(text, parameters) for text in texts]
    if len(axes) == 2 and axes[0].name == axes[1].name:
        raise InputError(f"--over gives {axes[0].name} twice")
    if len(axes) == 2 and len(axes[0].values) * len(axes[1].values) > limits.MAX_SWEEP_CELLS:
        raise _too_many()
    return axes


def _too_many() -> InputError:
    return InputError(f"the sweep is past the limit of {limits.MAX_SWEEP_CELLS} cells")


def _axis(text: str, parameters: Collection[str]) -> Axis:
    word, _, items = (part.strip() for part in text.partition("="))
    if not items.strip(", "):
        raise InputError(f"--over takes NAME=FIRST..LAST or NAME=A,B,C, not {text[:60]!r}")
    name = word if word in parameters else _SPELLINGS.get(word.lower())
    if name is None:
        raise unknown_name("parameter to sweep", word, [*parameters, *_SPELLINGS.values()])
    values: dict[int | str, None] = {}
    for item in filter(str.strip, items.split(",")):
        values |= dict.fromkeys(_values(item))
        if len(values) > limits.MAX_SWEEP_CELLS:
            raise _too_many()
    words = {value for value in values if isinstance(value, str)} - ({"none"} if name == "emin" else set())
    if name not in (*parameters, "format") and words:
        raise InputError(f"--over {name} takes whole numbers, as in {name}=2..8 or {name}=2,4,8, not {items[:60]!r}")
    if name == "format" and name not in parameters:
        return Axis(name, list(dict.fromkeys(Format(str(value)).name for value in values)))
    return Axis(name, list(values))


def _values(item: str) -> Sequence[int | str]:
    first, dots, last = item.partition("..")
    if not dots:
        return [parameter_value(item)]
    low, high = parameter_value(first), parameter_value(last)
    if isinstance(low, str) or isinstance(high, str):
        raise InputError(f"a range runs between whole numbers, as in 2..8, not {item[:60]!r}")
    if low > high:
        raise InputError(f"the range {item[:60]} is empty; write the lesser end first")
    if high - low >= limits.MAX_SWEEP_CELLS:
        raise _too_many()
    return range(low, high + 1)


def cell_format(base: str, changes: Mapping[str, int | str]) -> str:
    """The base with some parameters replaced, as text."""
    base = str(changes.get("format", base))
    own = {key: value for key, value in changes.items() if key != "format"}
    if not own:
        return base
    given = _parameters(base)
    if "p" in given and ("Ni" in own or "Ns" in own):
        fmt = Format(_written(given))
        given = {key: value for key, value in given.items() if key not in ("p", "twos")} | {"Ni": fmt.Ni, "Ns": fmt.Ns}
    replaced = {other for key in own for other in _REPLACES.get(key, ())}
    merged = {key: value for key, value in given.items() if key not in replaced} | own
    return _written(merged)


def _parameters(base: str) -> dict[str, object]:
    if "=" not in base:
        return named_parameters(Format(base))
    items = (re.split(r"\s*=\s*", item.strip(), maxsplit=1) for item in base.split(",") if item.strip())
    return {_SPELLINGS.get(key.lower(), key): "".join(value) for key, *value in items}


def _written(parameters: Mapping[str, object]) -> str:
    complete = "E" in parameters or "emin" in parameters or parameters.get("p") == "any"
    items = {**parameters, **({} if complete else {"E": _DEFAULT_E})}
    return ",".join(f"{key}={str(value).lower()}" for key, value in items.items())
