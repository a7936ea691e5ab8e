"""The main job: simulate, check, and write the result files."""

import json
import os
from collections.abc import Callable
from pathlib import Path

from pfdroop.errors import SimulationError
from pfdroop.files import make_place, replacing, write_together
from pfdroop.report.page import run_page
from pfdroop.report.table_file import write_csv
from pfdroop.scenario import ScenarioSource, as_scenario
from pfdroop.simulation.result import Result
from pfdroop.simulation.simulate import simulate

Stage = Callable[[str, float | None], None]
"""Told what is being done, and which share of it is finished if that is known."""


def run(
    scenario: ScenarioSource,
    out: str | os.PathLike[str],
    *,
    compiler: str = "auto",
    engine: str = "auto",
    step: float | None = None,
    check: bool = True,
    progress: Stage | None = None,
) -> Result:
    """Write `result.csv`, `summary.json` and `report.html` into the folder `out`.

    A failed check raises nothing: its verdict is `result.summary["check"]["passed"]`.
    A co-simulation that fails leaves the rows that it reached in `result.partial.csv`.
    """
    scenario, folder = as_scenario(scenario), Path(out)
    stage = progress or (lambda _name, _share: None)
    names = "result.csv", "summary.json", "report.html", "result.partial.csv"
    table, facts, page, partial = paths = [folder / name for name in names]
    for path in paths:
        make_place(path)
    stage("Compiling", None)
    try:
        result = simulate(
            scenario,
            compiler=compiler,
            engine=engine,
            step=step,
            progress=lambda done: stage("Simulating", done),
        )
    except SimulationError as error:
        if error.partial is None or error.partial.empty:
            raise
        with replacing(partial) as scratch:
            write_csv(error.partial, scratch)
        kept = f"The {len(error.partial):,} rows up to then are in {partial}."
        raise SimulationError(f"{error}\n{kept}", error.partial) from None
    summary = result.summary
    if check:
        from pfdroop.studies.check import check as compare

        stage("Checking", None)
        try:
            verdict = compare(result)
        except SimulationError as error:
            verdict = {"passed": False, "items": [], "notes": [str(error)]}
        if isinstance(verdict, str):
            summary["warnings"].append(verdict)
        else:
            summary["check"] = verdict
    stage("Writing", None)
    text = json.dumps(summary, indent=2, ensure_ascii=False) + "\n"
    write_together(
        {
            table: lambda to: write_csv(result.table, to),
            facts: lambda to: to.write_text(text, "utf-8"),
            page: lambda to: to.write_text(run_page(result.table, summary), "utf-8"),
        }
    )
    partial.unlink(missing_ok=True)
    return result
