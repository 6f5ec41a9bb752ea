"""What holds of the library as a whole."""

import ast
from collections import Counter
from importlib import import_module
from pathlib import Path
from runpy import run_path

import pytest

from fpsmt.library import library, library_module

ROOT = Path(__file__).parents[2]
THEOREMS = list(library().values())
PAGES = run_path(str(ROOT / "docs" / "generate.py"))["PAGES"]
STRONGER_FORMS = {"negation-all-bounds", "range-reduction-all-bounds"}  # of claims that are counted already
papers_of = library_module("papers").papers_of


def test_the_five_papers_make_163_claims_apart_from_the_hardware():
    claims = [t for t in THEOREMS if papers_of(t.source) and not t.id.startswith("c3x-") and t.id not in STRONGER_FORMS]
    assert Counter(papers_of(t.source)[0].key for t in claims) == {
        "twos": 31,
        "odd": 28,
        "exact": 46,
        "sub": 7,
        "pvs": 51,
    }
    false = [t.id for t in claims if t.expect == "refuted"]
    assert Counter(name.endswith("-as-printed") for name in false) == {True: 15, False: 14}


@pytest.mark.parametrize("theorem", THEOREMS, ids=lambda theorem: theorem.id)
def test_a_theorem_says_what_it_is_and_where_it_is_checked(theorem):
    assert theorem.source
    assert theorem.description.endswith(".")
    assert theorem.formats
    assert not theorem.allow
    assert not any(theorem.unmet(instance) for instance in theorem.instances) or theorem.expect == "refuted"


@pytest.mark.parametrize("path", sorted((ROOT / "theorems").glob("*.py")), ids=lambda path: path.name)
def test_a_library_file_imports_only_public_names(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and not node.level and node.module.startswith("fpsmt"):
            assert node.module in ("fpsmt", "fpsmt.c3x")
            assert {alias.name for alias in node.names} <= {"c3x", *import_module(node.module).__all__}


@pytest.mark.parametrize("name", PAGES)
def test_a_generated_page_is_up_to_date(name):
    up_to_date = (ROOT / "docs" / name).read_text(encoding="utf-8") == PAGES[name]()
    assert up_to_date, "run python docs/generate.py"
