"""The check of a run for which the whole reference would take too long."""

import itertools
import shutil

import pytest

from ac_grids import lone_unit
from pfdroop import simulate
from pfdroop.compiler.library import bundled_library
from pfdroop.reference import integrate
from pfdroop.studies.check import check, rows

SCENARIO = lone_unit("emt", (1, 10), (31, 20), stop_s=61)


@pytest.fixture
def small_budget(monkeypatch):
    """A clock that counts the solver's steps, so that the window is the same on any machine."""
    ticks = itertools.count(step=0.01)
    for module in (rows, integrate):
        monkeypatch.setattr(module, "monotonic", lambda: next(ticks))
    monkeypatch.setattr(rows, "BUDGET_S", 1.0)


def test_a_window_after_the_largest_step_and_the_settled_states_are_checked(small_budget):
    verdict = check(simulate(SCENARIO))
    assert verdict["passed"], verdict
    (note,) = verdict["notes"]
    assert "would take over 1 s for the whole run, so it was compared from 31 to" in note
    assert len(verdict["items"]) == 7


@pytest.mark.parametrize(
    ("file", "old", "new", "against"),
    [
        ("Interfaces/PartialPowerLoad.mo", "- i)/lag", "- i)/(1.1*lag)", "the reference"),
        ("EMT/Line.mo", "- r*i)", "- 1.1*r*i)", "the steady states"),
    ],
)
def test_a_changed_equation_still_fails(
    small_budget, tmp_path, monkeypatch, file, old, new, against
):
    library = shutil.copytree(bundled_library(), tmp_path / "PFDroop")
    text = (library / file).read_text("utf-8")
    assert old in text
    (library / file).write_text(text.replace(old, new), "utf-8")
    monkeypatch.setenv("PFDROOP_LIBRARY", str(library))
    verdict = check(simulate(SCENARIO))
    assert "compared from" in verdict["notes"][0]
    assert f"power against {against}" in [i["name"] for i in verdict["items"] if not i["passed"]]
