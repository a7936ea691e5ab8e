"""A scenario as a co-simulation."""

import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from pfdroop.arrays import Floats
from pfdroop.compiler import Fmu, compile_model
from pfdroop.compiler.model import TOLERANCE
from pfdroop.errors import InputError, PFDroopWarning, SimulationError
from pfdroop.scenario import Scenario
from pfdroop.simulation.circuits import compact_circuit
from pfdroop.simulation.circuits.circuit import Component
from pfdroop.simulation.circuits.variables import BLOCKS, SIGNALS
from pfdroop.simulation.cosim.foreign import foreign_link, unpack
from pfdroop.simulation.cosim.job import Job, Link, Member, Plant
from pfdroop.simulation.cosim.master import Outcome, couple
from pfdroop.simulation.cosim.step import choose_step
from pfdroop.simulation.exports import exported_class
from pfdroop.simulation.levels import level_probes
from pfdroop.simulation.result import Result
from pfdroop.simulation.runner import Progress
from pfdroop.simulation.scenario_model import output_columns, prepared
from pfdroop.simulation.unpacked import Unpacked, cached_fmu

_RESTLESS = 1e-5  # per unit of power in a second


def cosimulate(
    scenario: Scenario,
    step_s: float | None,
    compiler: str,
    notes: list[str],
    progress: Progress | None,
) -> Result:
    """Run each converter's controller as an FMU of its own, against the FMU of all the rest."""
    step, unsafe = choose_step(scenario, step_s)
    for text in unsafe:
        warnings.warn(text, PFDroopWarning, stacklevel=3)
    if scenario.has_fmus and compiler == "openmodelica":
        raise InputError(
            "A run with a vendor's FMU moves the plant's events while that FMU settles, which "
            "OpenModelica's FMUs do not allow. Use --compiler embedded."
        )
    compiler = "embedded" if compiler == "auto" else compiler
    rows = scenario.output_times()
    times = np.union1d(rows, np.concatenate(level_probes(scenario)))
    with _foreign_links(scenario) as foreign:
        fmu, plant = _plant(scenario, compiler)
        parts = compact_circuit(scenario).components
        links = tuple(
            foreign.get(i) or _own_link(scenario, i, parts[i], compiler)
            for i in range(len(scenario.converters))
        )
        job = Job(plant, links, step, times, TOLERANCE, scenario.settle_s if foreign else 0)
        outcome = couple(job, scenario.fmu_timeout_s, progress)
    fine = _table(scenario, times, outcome)
    table = fine[fine["time_s"].isin(rows)].reset_index(drop=True)
    if outcome.failure:
        raise SimulationError("\n".join([outcome.failure, *unsafe]), partial=table)
    notes = [*notes, *unsafe]
    if outcome.drift > _RESTLESS:
        notes.append(
            f"The grid was not at rest after settle_s = {scenario.settle_s:g} s, so the run starts "
            "with a transient. Raise settle_s, or look for an oscillation."
        )
    rating = [unit.rating_mva for unit in scenario.converters]
    error_mw = float((outcome.largest_change * rating).max())
    sample = partial(_interpolated, fine)
    return Result(
        scenario, table, fmu, sample, tuple(notes), {"step_s": step, "error_mw": error_mw}
    )


@contextmanager
def _foreign_links(scenario: Scenario) -> Iterator[dict[int, Link]]:
    """By the converter's index. Each gets a copy of its FMU, as some allow only one instance."""
    with tempfile.TemporaryDirectory(prefix="pfdroop", ignore_cleanup_errors=True) as folder:
        yield {
            i: foreign_link(
                unit, unpack(Path(unit.fmu), Path(folder, str(i))), scenario.frequency_hz
            )
            for i, unit in enumerate(scenario.converters)
            if unit.fmu
        }


def _plant(scenario: Scenario, compiler: str) -> tuple[Fmu, Plant]:
    model, values = prepared(scenario, plant=True)
    fmu = compile_model(model, compiler)
    content: Unpacked = cached_fmu(fmu.folder)
    units = [f"unit{i + 1}" for i in range(len(scenario.converters))]
    recorded = [f"{unit}_{signal}" for unit in units for signal in SIGNALS[scenario.model]]
    member = Member(
        "The grid's FMU", content.binary, content.flatten(values), (), content.references(recorded)
    )
    return fmu, Plant(
        member,
        content.references([f"{unit}_PMeasured" for unit in units]),
        content.references([f"{unit}_dOmega" for unit in units]),
        content.flatten({key: value for key, value in values.items() if key.endswith("_stepTime")})[
            0
        ],
    )


def _own_link(scenario: Scenario, index: int, part: Component, compiler: str) -> Link:
    unit = scenario.converters[index]
    block = BLOCKS[unit.controller]
    content = cached_fmu(compile_model(exported_class(block.export), compiler).folder)
    member = Member(
        f"The controller of converter {unit.name}",
        content.binary,
        content.flatten({**part.controller_values, "fNominal": scenario.frequency_hz}),
        recorded=content.references([state for state, _ in block.states]),
    )
    return Link(member, *content.references(["P", "dOmega"]).tolist())


def _table(scenario: Scenario, times: Floats, outcome: Outcome) -> pd.DataFrame:
    """The recorded rows, with the columns in the order of a one-model run."""
    columns = output_columns(scenario)
    recorded = sorted(columns, key=lambda column: ".controller." in columns[column])
    table = pd.DataFrame(outcome.rows, columns=recorded)[list(columns)]
    table.insert(0, "time_s", times[: len(table)])
    return table


def _interpolated(fine: pd.DataFrame, times: Floats) -> pd.DataFrame:
    return pd.DataFrame({name: np.interp(times, fine["time_s"], fine[name]) for name in fine})
