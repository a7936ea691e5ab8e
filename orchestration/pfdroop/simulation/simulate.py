"""From a scenario to its result."""

import warnings
from functools import lru_cache, partial

import pandas as pd

from pfdroop.analysis.stability import instability_warnings
from pfdroop.arrays import Floats
from pfdroop.compiler import Fmu, compile_model
from pfdroop.errors import InputError, PFDroopWarning
from pfdroop.scenario import Scenario, ScenarioSource, as_scenario
from pfdroop.simulation.circuits.circuit import Values
from pfdroop.simulation.result import Result
from pfdroop.simulation.runner import Progress, runner_for
from pfdroop.simulation.scenario_model import output_columns, prepared


def simulate(
    scenario: ScenarioSource,
    *,
    compiler: str = "embedded",
    engine: str = "auto",
    step: float | None = None,
    progress: Progress | None = None,
) -> Result:
    """Simulate a scenario from its steady state. It writes no result files and checks nothing.

    `engine` is `model` for one FMU of everything, or `cosim` for one more for each converter,
    coupled every `step` seconds. `auto` takes `cosim` if a converter has an `fmu`.
    A tuning whose eigenvalues are unstable gives a `PFDroopWarning` before the run.
    `progress` is called now and then with the share of the rows that is done.
    """
    scenario = as_scenario(scenario)
    if engine not in ("auto", "model", "cosim"):
        raise InputError(f"There is no engine {engine!r}. Choose from: auto, model, cosim.")
    coupled = engine == "cosim" or (engine == "auto" and scenario.has_fmus)
    if step is not None and not coupled:
        raise InputError("A step is for co-simulation alone. Add --engine cosim, or leave it out.")
    unstable = [] if scenario.has_fmus else instability_warnings(scenario)
    for text in unstable:
        warnings.warn(text, PFDroopWarning, stacklevel=2)
    if coupled:
        from pfdroop.simulation.cosim.engine import cosimulate

        return cosimulate(scenario, step, compiler, unstable, progress)
    scenario.refuse_fmus("one model")
    model, values = prepared(scenario)
    fmu = compile_model(model, compiler)
    sample = partial(_sample, scenario, fmu, values)
    table = sample(scenario.output_times(), progress)
    return Result(scenario, table, fmu, sample, (*unstable, *fmu.warnings))


def _sample(
    scenario: Scenario, fmu: Fmu, values: Values, times: Floats, progress: Progress | None = None
) -> pd.DataFrame:
    columns = output_columns(scenario)
    rows = runner_for(fmu.folder).record(
        values, list(columns.values()), times, scenario.stop_s, progress
    )
    return pd.DataFrame(rows.T, columns=_header("time_s", *columns).copy(), copy=False)


@lru_cache(maxsize=16)
def _header(*names: str) -> pd.Index:
    return pd.Index(names)
