"""The errors that fpsmt raises on purpose."""

from collections.abc import Iterable

_MOST_LISTED = 10


class InputError(ValueError):
    """The user's input is wrong or past a limit. The message names the cause. Exit code 2."""


class InternalError(RuntimeError):
    """Two parts of fpsmt disagree, so there is no verdict. Exit code 4."""


def unknown_name(kind: str, name: str, valid: Iterable[str]) -> InputError:
    """A one-line error. It offers the name that was plainly meant, or else all of them if they are few."""
    name, names = name[:60], list(dict.fromkeys(valid))
    message = f"unknown {kind} {name!r}"
    if meant := misspelt(name, names) or _abbreviated(name, names):
        return InputError(f"{message}; did you mean {meant!r}?")
    return InputError(f"{message}; choose from {', '.join(names)}" if 0 < len(names) <= _MOST_LISTED else message)


def misspelt(name: str, valid: Iterable[str]) -> str | None:
    """The one valid name that is a slip of the finger away. Another first letter makes another name."""
    typed = _plain(name)
    allowed = 1 if len(typed) < 9 else 2
    distances = {
        other: _edits(typed, plain)
        for other in valid
        if (plain := _plain(other))[:1] == typed[:1] and abs(len(plain) - len(typed)) <= allowed
    }
    least = min([allowed, *distances.values()])
    nearest = [other for other, distance in distances.items() if distance == least]
    nearest = [other for other in nearest if sorted(_plain(other)) == sorted(typed)] or nearest  # a swap is likeliest
    return nearest[0] if len(nearest) == 1 else None


def _abbreviated(name: str, valid: list[str]) -> str | None:
    longer = [other for other in valid if _plain(other).startswith(_plain(name))]
    return longer[0] if len(longer) == 1 and len(_plain(name)) >= 2 else None


def _plain(name: str) -> str:
    return name.lower().strip().lstrip("-").replace("_", "-")


def _edits(typed: str, meant: str) -> int:
    """How many letters must be added, dropped, changed or swapped with the next."""
    cost = {(i, -1): i + 1 for i in range(-1, len(typed))} | {(-1, j): j + 1 for j in range(len(meant))}
    for i, letter in enumerate(typed):
        for j, other in enumerate(meant):
            cost[i, j] = min(cost[i - 1, j] + 1, cost[i, j - 1] + 1, cost[i - 1, j - 1] + (letter != other))
            if i and j and (letter, typed[i - 1]) == (meant[j - 1], other):
                cost[i, j] = min(cost[i, j], cost[i - 2, j - 2] + 1)
    return cost[len(typed) - 1, len(meant) - 1]
