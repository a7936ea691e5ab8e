"""The manual's table of the paper's statements names only what exists."""

import pkgutil
import re
from pathlib import Path

import pytest

HERE = Path(__file__).parent
COUNTS = {"Theorem": 2, "Proposition": 6, "Lemma": 4, "Corollary": 2}
ROWS = re.findall(
    rf"^\| ((?:{'|'.join(COUNTS)}) \d+).*? \| (.*?) \| (.*?) \| (.*?) \|$",
    (HERE.parents[1] / "docs" / "theory.md").read_text(encoding="utf-8"),
    re.MULTILINE,
)


def test_the_table_has_every_statement_once():
    every = [f"{kind} {i + 1}" for kind, count in COUNTS.items() for i in range(count)]
    assert [row[0] for row in ROWS] == every


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row[0])
def test_each_row_has_a_function_tests_that_exist_and_a_verdict(row):
    _, function, tests, verdict = row
    source = "".join(path.read_text(encoding="utf-8") for path in HERE.glob("test_paper_*.py"))
    assert pkgutil.resolve_name(f"pfdroop.{function.strip('`')}")
    for test in tests.split(", "):
        assert f"\ndef {test.strip('`')}(" in source
    assert verdict.startswith(("Holds", "[Counterexample]"))
