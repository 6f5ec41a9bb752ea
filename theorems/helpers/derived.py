"""Formats that a theorem derives from the given one."""

from typing import Any

from fpsmt import Format, InputError


def derived(role: str, f: Format, **parameters: Any) -> Format:
    """A format of the same radix, and of the same E unless one is given. `role` names it if it cannot exist."""
    try:
        return Format(radix=f.radix, **{"E": f.E, **parameters})
    except InputError as error:
        raise InputError(f"at {f}, the theorem cannot form {role}: {error}") from None
