"""How a step is told, in exact and in machine arithmetic."""

from fpsmt.report.lines import BODY_WIDTH, Line, Span, clipped, wrapped

_LONGEST_STEP = 200


def step_heading(name: str, text: str) -> list[Line]:
    if name == text:
        return wrapped(clipped(text, _LONGEST_STEP), width=BODY_WIDTH, style="bold cyan")
    return wrapped(clipped(text, _LONGEST_STEP), [Span(name, "bold cyan"), " = "], BODY_WIDTH)


def how_rounded(direction: str, tie: bool, mode: str | None) -> str:
    is_chosen = mode == "faithful" or (mode == "nearest" and tie)
    return f"{direction}, {'a tie' if tie else 'no tie'}" + ", by choice" * is_chosen
