"""The summary of each load level of a run."""

import math
from collections import defaultdict
from collections.abc import Callable

import numpy as np
import pandas as pd

from pfdroop.analysis.equilibria import predictions
from pfdroop.analysis.measures import (
    SETTLING_BAND,
    excess,
    positive_area,
    probe_times,
    settling_time,
)
from pfdroop.analysis.steady_state import SteadyState
from pfdroop.arrays import Floats
from pfdroop.report.summary import LevelSummary, Prediction
from pfdroop.scenario import Level, Scenario

_MOST_SAMPLES = 4_000_000  # times converters, over all levels


def quantity(scenario: Scenario, table: pd.DataFrame, suffix: str) -> Floats:
    """The columns `<name>.<suffix>` of all converters, in the scenario's order."""
    values: Floats = table[[f"{unit.name}.{suffix}" for unit in scenario.converters]].to_numpy()
    return values


def predicted_frequency(scenario: Scenario, steady: SteadyState, reached_hz: float) -> float:
    """The steady frequency; where that is a range, its point nearest to the one reached."""
    low, high = (scenario.frequency_hz + w / (2 * math.pi) for w in steady.d_omega_range)
    return min(max(reached_hz, low), high)


def lived_levels(scenario: Scenario) -> tuple[Level, ...]:
    """The levels that a run shows. An event at time 0 leaves the base load no time."""
    levels = scenario.levels
    return levels[1:] if len(levels) > 1 and levels[1].start_s == 0 else levels


def level_probes(scenario: Scenario) -> list[Floats]:
    """For each lived level, the times at which it is measured."""
    lived = lived_levels(scenario)
    most = max(20, _MOST_SAMPLES // (len(lived) * len(scenario.converters)))
    return [probe_times(level, level is lived[-1], most) for level in lived]


def summarise_levels(
    scenario: Scenario, sample: Callable[[Floats], pd.DataFrame]
) -> list[LevelSummary]:
    """Measure each level. `sample` gives the run's table at any rising times."""
    lived, times = lived_levels(scenario), level_probes(scenario)
    table = sample(np.concatenate(times))
    cuts = np.cumsum([len(own) for own in times[:-1]], dtype=int)
    parts = [table.iloc[rows] for rows in np.split(np.arange(len(table)), cuts)]
    steady = predictions(scenario)[-len(lived) :]
    return [_summary(scenario, *row) for row in zip(lived, steady, parts, strict=True)]


def _summary(
    scenario: Scenario, level: Level, steady: SteadyState | None, samples: pd.DataFrame
) -> LevelSummary:
    times, power = samples["time_s"].to_numpy(), quantity(scenario, samples, "p_mw")
    units = scenario.converters
    names = [unit.name for unit in units]
    rating, lowest, highest = np.array([(u.rating_mva, u.p_min_mw, u.p_max_mw) for u in units]).T
    past = excess(power, lowest, highest)
    f_hz = float(np.average(quantity(scenario, samples, "f_hz")[-1], weights=rating))
    predicted: Prediction | None = None
    if steady:
        predicted = {
            "f_hz": predicted_frequency(scenario, steady, f_hz),
            "p_mw": dict(zip(names, steady.p_mw.tolist(), strict=True)),
        }
        side, settling_s = steady.limiter, settling_time(times, power, steady.p_mw, rating)
    else:
        at_limit = past[-1] > -SETTLING_BAND * rating
        side, settling_s = at_limit * (power[-1] - (lowest + highest) / 2), None
    return {
        "start_s": level.start_s,
        "end_s": level.end_s,
        "events": [],
        "moving": False,
        "load_mw": level.load_mw,
        "f_hz": f_hz,
        "p_mw": dict(zip(names, power[-1].tolist(), strict=True)),
        "limited": {
            name: "upper" if push > 0 else "lower"
            for name, push in zip(names, side, strict=True)
            if push
        },
        "tripped": [],
        "islands": [],
        "predicted": predicted,
        "peak_past_limit_mw": float(past.max(initial=0)),
        "energy_past_limit_mj": positive_area(times, past),
        "settling_s": settling_s,
        "current_limited": _current_limited(scenario, samples) if scenario.model == "emt" else {},
    }


def _current_limited(scenario: Scenario, samples: pd.DataFrame) -> dict[str, list[float]]:
    """For each unit whose current limit acted, the first and the last sample at which it did."""
    spans = {}
    for unit in scenario.converters:
        times = samples["time_s"][samples[f"{unit.name}.i_demand_pu"] > unit.emt.i_max_pu]
        if len(times):
            spans[unit.name] = [float(times.iloc[0]), float(times.iloc[-1])]
    return spans


def current_limit_warnings(levels: list[LevelSummary]) -> list[str]:
    """A sentence for each unit whose current limit acted."""
    spans: dict[str, list[tuple[str, str]]] = defaultdict(list)
    for level in levels:
        for name, times in level["current_limited"].items():
            first, last = (f"{time:.3f}" for time in times)
            if spans[name] and spans[name][-1][1] == first:  # it lasts through a load step
                first, _ = spans[name].pop()
            spans[name].append((first, last))
    return [
        f"The current limit of {name} was active "
        + ", ".join(f"from {first} to {last} s" for first, last in own[:5])
        + f"{', ...' * (len(own) > 5)}."
        for name, own in spans.items()
    ]
