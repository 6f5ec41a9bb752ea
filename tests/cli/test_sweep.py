import pytest

from fpsmt import Format
from fpsmt.cli.axes import cell_format
from fpsmt.prover.result import Result
from fpsmt.report.grid import Axis, Grid
from fpsmt.report.lines import plain


def test_the_grid_shows_the_threshold(fpsmt):
    run = fpsmt(
        "sweep", "double-rounding-sum", "--over", "p=2..3", "--over", "k=1..4", "--format", "p=2,emin=-4,emax=4"
    )
    assert run.code == 1
    assert "    k= 1  2  3  4\n  p=2  x* x* A  A\n  p=3  x* x* x* A\n" in run.out
    assert "A 3 proved assuming no overflow x 5 refuted * outside a side condition: k >= p + 1" in run.words


def test_a_claim_over_one_parameter_with_a_refused_cell(fpsmt):
    run = fpsmt("sweep", "representable(5)", "--over", "p=0,2..3", "--json")
    verdicts = {record["cell"]["p"]: record["verdict"] for record in run.records}
    assert (run.code, verdicts) == (1, {0: "unknown", 2: "refuted", 3: "proved"})
    assert (
        "p=0: refused: the precision p must be at least 1" in fpsmt("sweep", "representable(5)", "--over", "p=0,3").out
    )


@pytest.mark.parametrize(
    ("base", "changes", "expected"),
    [
        ("half", {"p": 4}, "p=4,emin=-14,emax=15"),
        ("half", {"E": 3}, "p=11,E=3,emax=15"),
        ("c3x-short", {"p": 4}, "p=4,emin=-7,emax=7,twos=true,subnormals=false"),
        ("ni = 3, NS = 5, e = 1", {"p": 4, "radix": 3}, "radix=3,p=4,E=1"),
        ("p=3,twos=true,E=1", {"Ns": 5}, "Ni=8,Ns=5,E=1"),
        ("radix=10", {"p": 2}, "radix=10,p=2,E=20"),
        ("half", {"format": "decimal32", "p": 2}, "radix=10,p=2,emin=-95,emax=96"),
    ],
)
def test_a_cell_changes_part_of_the_base(base, changes, expected):
    assert Format(cell_format(base, changes)) == Format(expected)


def test_rows_come_as_they_complete_and_an_interruption_keeps_the_rest():
    grid = Grid("title", [Axis("p", [2, 3]), Axis("k", [0, 1])], 80)
    assert grid.add((3, 0), Result("bounded", scope="a window")) == grid.add((2, 0), Result("proved")) == []
    assert plain(grid.add((2, 1), None)).endswith("  p=2  P  !")
    assert plain(grid.ending()).startswith("  p=3  b  .\n")
    assert "p=3, k=0: a window" in plain(grid.ending())


def test_a_wide_grid_is_cut_into_blocks():
    grid = Grid("title", [Axis("p", [2, 3]), Axis("k", list(range(60)))], 80)
    text = plain(line for cell in grid.cells for line in grid.add(cell, Result("proved")))
    assert text.count("P") == 120 and max(map(len, text.splitlines())) <= 80


def test_the_legend_has_each_note_once():
    grid = Grid("title", [Axis("p", [2, 3])], 80)
    for cell in grid.cells:
        grid.add(cell, Result("proved", notes=("use --strict", "warning: nothing rounds")))
    assert plain(grid.ending()).endswith("proved\n  warning: nothing rounds\n  note: use --strict")
