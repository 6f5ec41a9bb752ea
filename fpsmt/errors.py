"""The errors that fpsmt raises on purpose."""

from collections.abc import Iterable


class InputError(ValueError):
    """The user's input is wrong or past a limit. The message names the cause. Exit code 2."""


class InternalError(RuntimeError):
    """Two parts of fpsmt disagree, so there is no verdict. Exit code 4."""


def unknown_name(kind: str, name: str, valid: Iterable[str]) -> InputError:
    """A one-line error that offers the nearest valid name."""
    from difflib import get_close_matches

    name = name[:60]
    nearest = get_close_matches(name.lower(), list(valid), n=1, cutoff=0)
    return InputError(f"unknown {kind} {name!r}" + (f"; did you mean {nearest[0]!r}?" if nearest else ""))
