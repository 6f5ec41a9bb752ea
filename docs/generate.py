"""Write docs/theorems.md and docs/errata.md from the library. Run it after changing a theorem or an erratum."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from fpsmt.cli.listing import paper_titles, papers_of
from fpsmt.library import library, library_module
from fpsmt.logic.theorem import Instance, Theorem

REAL_SIZE = 2**24 - 1  # the largest mantissa of binary32
NOTICE = "<!-- Written by docs/generate.py from theorems/. Edit those, then run it. -->"
SMALL_BY_NATURE = {"smallest-normal-gap-as-printed": "it is false only for degenerate bounds"}
LEFT_OUT = """\
Two remarks in the papers are too informal to state:

- Boldo and Daumas 2003, §5.2, says that Theorem 8 saves a digit over the customary bound, but gives no such bound.
- Daumas and Boldo 2002, §3, calls faithful rounding the tightest condition short of correct rounding, but does not say
  among which conditions. It cites the lemmas `faithful-ulp`, `faithful-test-pred` and `faithful-test-above`."""


def escaped(text: str) -> str:
    return re.sub(r"([*|<\\]|(?<!\w)_|_(?!\w))", r"\\\1", text)


def table(heading: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [heading, ["---"] * len(heading), *rows])


def instance_text(instance: Instance) -> str:
    settings = [f"{name}={value}" for name, value in instance.parameters.items() if value is not None]
    return f"`{instance.format}`" + (f" ({', '.join(settings)})" if settings else "")


def is_small(theorem: Theorem) -> bool:
    return all(instance.format.Ns < REAL_SIZE for instance in theorem.instances)


def why_small(theorem: Theorem) -> str:
    if not theorem.statement(theorem.instances[0]).variables:
        return "a worked example, whose numbers fix the format"
    return SMALL_BY_NATURE.get(theorem.id, "**larger formats are not decided in time**")


def theorem_row(theorem: Theorem) -> list[str]:
    instances = ", ".join(map(instance_text, theorem.instances)) + (" †" if is_small(theorem) else "")
    verdict = "proved" if theorem.expect == "proved" else "**refuted**"
    return [f"`{theorem.id}`", escaped(theorem.description), escaped(theorem.source), verdict, instances]


def theorems_page() -> str:
    theorems = sorted(library().values(), key=lambda theorem: theorem.id.startswith("c3x-"))
    verdicts = Counter(theorem.expect for theorem in theorems)
    blocks = [
        "# Theorems",
        NOTICE,
        f"The library has {len(theorems)} statements: {verdicts['proved']} true and {verdicts['refuted']} false. "
        "The verdict is the one expected at each declared\ninstance; `fpsmt prove --all` checks them all. "
        "`fpsmt show ID` prints a statement in full, with its side\nconditions, "
        "and `fpsmt prove ID --format F` decides it at another format.",
        "An id that ends in `-as-printed` is false as its paper prints it: see the [errata](errata.md). "
        "The other false\nstatements show that a hypothesis is needed. "
        "A † marks one whose instances are all [below a real size](#below-a-real-size).",
    ]
    for key, title in paper_titles().items():
        rows = [theorem_row(theorem) for theorem in theorems if papers_of(theorem)[0] == key]
        blocks += [f"## {title[0].upper()}{title[1:]}", f"`fpsmt list --paper {key}`"]
        blocks.append(table(["Id", "Claim", "Source", "Verdict", "Instances"], rows))
    small = [
        [f"`{t.id}`", instance_text(max(t.instances, key=lambda i: (i.format.Ns, i.format.E))), why_small(t)]
        for t in theorems
        if is_small(t)
    ]
    blocks += [
        "## Below a real size",
        "Every other statement has an instance with the precision of binary32 or more.",
        table(["Id", "Largest instance", "Why"], small),
        "## Left out",
        LEFT_OUT,
    ]
    return "\n\n".join(blocks) + "\n"


def erratum_section(erratum: Any) -> str:
    printed, repair = library()[erratum.id], library()[erratum.repair]
    items = {
        "Source": escaped(printed.source) + ".",
        "As printed": escaped(printed.description),
        "Fault": escaped(erratum.fault),
        "Witness": escaped(str(erratum.witness)),
        "Repair": f"`{repair.id}`: {escaped(repair.description)}",
    }
    if erratum.maybe_transcription:
        items["Origin"] = "This fault may come from the transcription."
    return f"### {erratum.id}\n\n" + "\n".join(f"- **{label}.** {text}" for label, text in items.items())


def errata_page() -> str:
    errata = list(library_module("errata").errata().values())
    doubtful = [f"- [{erratum.id}](#{erratum.id})" for erratum in errata if erratum.maybe_transcription]
    blocks = [
        "# Errata",
        NOTICE,
        f"{len(errata)} statements are false as the papers print them. Each is in the library twice: as printed, "
        "where `fpsmt prove`\nfinds a counterexample of its own, and repaired, where it finds a proof. "
        "The witnesses here are small ones to check\nby hand; the tests evaluate each. "
        "A pair (n, e) stands for n times the radix to the power e.",
        "The papers were read in machine transcription, which can lose a sign or a bracket. "
        "These faults may come from that\nand not from the authors:",
        "\n".join(doubtful),
    ]
    for key, title in paper_titles().items():
        if sections := [erratum_section(e) for e in errata if papers_of(library()[e.id])[0] == key]:
            blocks += [f"## {title}", *sections]
    return "\n\n".join(blocks) + "\n"


PAGES = {"theorems.md": theorems_page, "errata.md": errata_page}

if __name__ == "__main__":
    for name, page in PAGES.items():
        (Path(__file__).parent / name).write_text(page(), encoding="utf-8")
