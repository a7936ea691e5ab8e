"""Comparing a run with the numpy reference and with the predicted steady states."""

import numpy as np

from pfdroop.analysis.reduced import reduce_network, reduced_start
from pfdroop.analysis.steady_state import steady_state
from pfdroop.arrays import Floats
from pfdroop.reference.integrate import Signals, System, hold, integrate
from pfdroop.reference.reduced import ReducedGrid
from pfdroop.report.summary import CheckItem, CheckSummary, LevelSummary
from pfdroop.scenario import Level, Scenario
from pfdroop.simulation.levels import predicted_frequency, quantity
from pfdroop.simulation.result import Result

POWER_TOLERANCE = 1e-4
"""Of each converter's rating."""
FREQUENCY_TOLERANCE_HZ = 1e-3

_QUANTITIES = {"p_mw": ("power", "MW"), "f_hz": ("frequency", "Hz")}
_HOLDS_S = np.geomspace(1, 1e8, 9)


def check(result: Result) -> CheckSummary:
    """The worst difference of each kind, and whether all are within their tolerances."""
    scenario, times = result.scenario, result.table["time_s"].to_numpy()
    system = ReducedGrid(scenario)
    start = reduced_start(scenario, reduce_network(scenario)).ravel()
    reference = integrate(system, start, scenario.levels, times)
    items = [
        _worst(
            scenario,
            suffix,
            "the reference",
            quantity(scenario, result.table, suffix) - reference.signals[suffix],
            times,
        )
        for suffix in _QUANTITIES
    ]
    summaries = result.summary["levels"]
    lived = list(zip(scenario.levels, reference.level_ends, strict=True))[-len(summaries) :]
    misses, ends, unsettled = [], [], 0
    for summary, (level, state) in zip(summaries, lived, strict=True):
        if summary["predicted"] is None:
            continue
        power, f_hz = np.array(list(summary["p_mw"].values())), summary["f_hz"]
        if not _within_tolerance(scenario, _miss(scenario, summary, power, f_hz)):
            unsettled += 1
            power, f_hz = _carried_to_rest(scenario, system, level, state, summary)
        misses.append(_miss(scenario, summary, power, f_hz))
        ends.append(level.end_s)
    for suffix in _QUANTITIES if misses else ():
        difference = np.array([miss[suffix] for miss in misses])
        items.append(_worst(scenario, suffix, "the steady states", difference, np.array(ends)))
    notes = []
    if unsettled:
        notes.append(
            f"{unsettled} of {len(misses)} levels ended away from the predicted steady state. "
            "For those, the movement that the reference still makes with the load held was added."
        )
    return {"passed": all(item["passed"] for item in items), "items": items, "notes": notes}


def _carried_to_rest(
    scenario: Scenario, system: System, level: Level, state: Floats, summary: LevelSummary
) -> tuple[Floats, float]:
    """The run's last powers and frequency of a level, plus what is left of the transient."""
    rating = [unit.rating_mva for unit in scenario.converters]

    def observed(at: Floats) -> tuple[Floats, float]:
        signals = system.signals(at, level)
        return signals["p_mw"], float(np.average(signals["f_hz"], weights=rating))

    power_at_end, f_at_end = power, f_hz = observed(state)
    for duration in _HOLDS_S:
        if _within_tolerance(scenario, _miss(scenario, summary, power, f_hz), share=0.01):
            break
        state = hold(system, state, level, np.array([duration]))[-1]
        power, f_hz = observed(state)
    run_power = np.array(list(summary["p_mw"].values()))
    return run_power + power - power_at_end, summary["f_hz"] + f_hz - f_at_end


def _miss(scenario: Scenario, summary: LevelSummary, power: Floats, f_hz: float) -> Signals:
    steady = steady_state(scenario, summary["load_mw"])
    return {
        "p_mw": power - steady.p_mw,
        "f_hz": np.array([f_hz - predicted_frequency(scenario, steady, f_hz)]),
    }


def _tolerance(scenario: Scenario, suffix: str) -> Floats:
    if suffix == "f_hz":
        return np.full(len(scenario.converters), FREQUENCY_TOLERANCE_HZ)
    return np.array([POWER_TOLERANCE * unit.rating_mva for unit in scenario.converters])


def _within_tolerance(scenario: Scenario, miss: Signals, share: float = 1) -> bool:
    return all((abs(miss[q]) <= share * _tolerance(scenario, q)).all() for q in _QUANTITIES)


def _worst(
    scenario: Scenario, suffix: str, against: str, difference: Floats, times: Floats
) -> CheckItem:
    """The entry that is largest for its tolerance. A single column stands for the whole system."""
    units = scenario.converters
    tolerance = _tolerance(scenario, suffix)[: difference.shape[1]]
    row, column = np.unravel_index(np.argmax(abs(difference) / tolerance), difference.shape)
    who = units[column].name if difference.shape[1] == len(units) else "system"
    worst = float(abs(difference[row, column]))
    return {
        "name": f"{_QUANTITIES[suffix][0]} against {against}",
        "difference": worst,
        "tolerance": float(tolerance[column]),
        "unit": _QUANTITIES[suffix][1],
        "where": f"{who} at {times[row]:.9g} s",
        "passed": bool(worst <= tolerance[column]),
    }
