"""Write docs/theorems.md and docs/errata.md from the library. Run it after changing a theorem or an erratum."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from fpsmt.cli.listing import paper_titles, papers_of
from fpsmt.library import errata, library, library_module, subject_of, subjects
from fpsmt.logic.theorem import Instance, Theorem

REAL_SIZE = 2**24 - 1  # the largest mantissa of binary32
NOTICE = "<!-- Written by docs/generate.py from theorems/. Edit those, then run it. -->"
SMALL_BY_NATURE = {"smallest-normal-gap-as-printed": "it is false only for degenerate bounds"}
LEFT_OUT = """\
Two remarks in the papers are too informal to state, and two Coq lemmas have no counterpart here:

- Boldo and Daumas 2003, §5.2, says that Theorem 8 saves a digit over the customary bound, but gives no such bound.
- Daumas and Boldo 2002, §3, calls faithful rounding the tightest condition short of correct rounding, but does not say
  among which conditions. It cites the lemmas `faithful-ulp`, `faithful-test-pred` and `faithful-test-above`.
- `isBoundedI`, in the appendix of Boldo and Daumas 2002, says that being bounded is decidable: `bounded` decides it.
- `Zlt_Zpower_nat`, there too, has one n as both a number and an exponent, which a term cannot be. Its induction step
  is `power-exceeds-exponent-step`."""


def escaped(text: str) -> str:
    return re.sub(r"([*|<\\]|(?<!\w)_|_(?!\w))", r"\\\1", text)


def table(heading: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [heading, ["---"] * len(heading), *rows])


def instance_text(instance: Instance) -> str:
    settings = [f"{name}={value}" for name, value in instance.parameters.items() if value is not None]
    return f"`{instance.format}`" + (f" ({', '.join(settings)})" if settings else "")


def is_small(theorem: Theorem) -> bool:
    return all(not instance.format.is_open and instance.format.Ns < REAL_SIZE for instance in theorem.instances)


def why_small(theorem: Theorem) -> str:
    if not theorem.statement(theorem.instances[0]).variables:
        return "a worked example, whose numbers fix the format"
    return SMALL_BY_NATURE.get(theorem.id, "**larger formats are not decided in time**")


def theorem_row(theorem: Theorem) -> list[str]:
    instances = ", ".join(map(instance_text, theorem.instances)) + (" †" if is_small(theorem) else "")
    verdict = "proved" if theorem.expect == "proved" else "**refuted**"
    return [f"`{theorem.id}`", escaped(theorem.description), escaped(theorem.source), verdict, instances]


def contents_row(subject: str) -> list[str]:
    count = sum(subject_of(theorem) == subject for theorem in library().values())
    return [f"[`{subject}`](../theorems/{subject})", str(count), escaped(str(library_module(subject).__doc__))]


def theorems_page() -> str:
    theorems = sorted(library().values(), key=lambda theorem: subject_of(theorem) == "c3x")
    verdicts = Counter(theorem.expect for theorem in theorems)
    at_any_precision = sum(any(i.format.is_open for i in theorem.instances) for theorem in theorems)
    blocks = [
        "# Theorems",
        NOTICE,
        f"The library has {len(theorems)} statements: {verdicts['proved']} true and {verdicts['refuted']} false. "
        "The verdict is the one expected at each declared\ninstance; `fpsmt prove --all` checks them all. "
        "`fpsmt show ID` prints a statement in full, with its side\nconditions, "
        "and `fpsmt prove ID --format F` decides it at another format.",
        table(["Folder of `theorems/`", "Statements", "Subject"], map(contents_row, subjects())),
        "The tables below go by paper. An id that ends in `-as-printed` does not hold as its paper prints it: see the\n"
        "[errata](errata.md). The other false statements show that a hypothesis is needed, or that a bound is nearly "
        'tight.\nA source that starts with "Ours" marks a statement that no paper makes. '
        f"The instance `p=any`, which {at_any_precision}\nstatements have, "
        "is every precision in radix 2 that the side conditions allow, with every E >= 0 and no overflow.\n"
        "A † marks a statement whose instances are all [below a real size](#below-a-real-size).",
    ]
    for key, title in paper_titles().items():
        rows = [theorem_row(theorem) for theorem in theorems if papers_of(theorem)[0] == key]
        blocks += [f"## {title[0].upper()}{title[1:]}", f"`fpsmt list --paper {key}`"]
        blocks.append(table(["Id", "Claim", "Source", "Verdict", "Instances"], rows))
    small = [
        [f"`{t.id}`", instance_text(max(t.instances, key=lambda i: i.format.Ns)), why_small(t)]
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


class Heading(NamedTuple):
    title: str
    fault: str  # what the fault and the repair of this kind are called
    repair: str


HEADINGS = {
    "error": Heading("Errors", "Fault", "Repair"),
    "gap": Heading("Gaps", "Gap", "Completed"),
    "reading": Heading("Readings", "Our reading", "What holds"),
}


def erratum_section(erratum: Any) -> str:
    printed, repair, heading = library()[erratum.id], library()[erratum.repair], HEADINGS[erratum.kind]
    items = {
        "Source": escaped(printed.source) + ".",
        "Statement": escaped(printed.description),
        heading.fault: escaped(erratum.fault),
        "Witness": escaped(str(erratum.witness)),
        heading.repair: f"`{repair.id}`: {escaped(repair.description)}",
    }
    if erratum.maybe_transcription:
        items["Origin"] = "This fault may come from the transcription."
    return f"### {erratum.id}\n\n" + "\n".join(f"- **{label}.** {text}" for label, text in items.items())


def errata_page() -> str:
    papers = list(paper_titles())
    by_paper = sorted(errata().values(), key=lambda erratum: papers.index(papers_of(library()[erratum.id])[0]))
    meanings = library_module("helpers.errata").KINDS
    by_kind = {kind: [erratum for erratum in by_paper if erratum.kind == kind] for kind in meanings}
    titles = {kind: heading.title for kind, heading in HEADINGS.items()}
    counts = [[f"[{titles[k]}](#{titles[k].lower()})", str(len(by_kind[k])), meanings[k]] for k in meanings]
    blocks = [
        "# Errata",
        NOTICE,
        f"{len(by_paper)} statements do not hold as we transcribed them from the papers. "
        "Only the errors are mistakes of the papers.",
        table(["Kind", "Statements", "Meaning"], counts),
        "Each is in the library twice: as `ID-as-printed`, where `fpsmt prove` finds a counterexample of its own, and "
        "as `ID`,\nwhere it finds a proof. The witnesses here are small ones to check by hand; the tests evaluate "
        "each. A pair (n, e)\nstands for n times the radix to the power e.",
        "The papers were read in machine transcription, which can lose a sign or a bracket. "
        "These errors may come from that\nand not from the authors:",
        "\n".join(f"- [{erratum.id}](#{erratum.id})" for erratum in by_paper if erratum.maybe_transcription),
    ]
    for kind, found in by_kind.items():
        blocks += [f"## {titles[kind]}", *map(erratum_section, found)]
    return "\n\n".join(blocks) + "\n"


PAGES = {"theorems.md": theorems_page, "errata.md": errata_page}

if __name__ == "__main__":
    for name, page in PAGES.items():
        (Path(__file__).parent / name).write_text(page(), encoding="utf-8")
