"""The power balance: all that can be checked of a run with another maker's controller."""

import numpy as np

from pfdroop.analysis.ac import ac_network, flow_at
from pfdroop.arrays import Floats
from pfdroop.grid.power_flow import Dispatch
from pfdroop.report.summary import CheckSummary
from pfdroop.scenario import Level, Scenario
from pfdroop.simulation.levels import lived_levels, quantity
from pfdroop.simulation.result import Result
from pfdroop.studies.check.differences import PER_UNIT_TOLERANCE, in_tolerances

_NO_REFERENCE = "A run with a vendor's FMU has no reference, so only its power balance is checked"


def check_balance(result: Result) -> CheckSummary | str:
    """The converters' total against the load and the losses, or why that cannot be judged."""
    scenario, table = result.scenario, result.table
    if scenario.grid.stiff:
        return f"{_NO_REFERENCE}; but a stiff source balances any power. Nothing was checked."
    times, power = table["time_s"].to_numpy(), quantity(scenario, table, "p_mw")
    levels = lived_levels(scenario)
    cuts = np.searchsorted(times, [level.start_s for level in levels[1:]])
    surplus: dict[int, float] = {}
    for level, rows in zip(levels, np.split(np.arange(len(times)), cuts), strict=True):
        if not len(rows):
            continue
        if scenario.model == "reduced":
            miss = power[rows].sum(axis=1) - level.load_mw
            surplus[rows[abs(miss).argmax()]] = float(abs(miss).max())
        elif _is_at_rest(result, rows):
            f_hz = quantity(scenario, table, "f_hz")[rows[-1]].mean()
            surplus[rows[-1]] = abs(_surplus(scenario, level, power[rows[-1]], f_hz))
    if not surplus:
        return f"{_NO_REFERENCE}; but no level came to rest. Nothing was checked."
    row = max(surplus, key=surplus.__getitem__)
    allowed = PER_UNIT_TOLERANCE * sum(unit.rating_mva for unit in scenario.converters)
    where = "at every row" if scenario.model == "reduced" else f"in {len(surplus)} settled levels"
    return {
        "passed": surplus[row] <= allowed,
        "items": [
            {
                "name": "power against the load and losses",
                "difference": surplus[row],
                "tolerance": allowed,
                "unit": "MW",
                "where": f"system at {times[row]:.9g} s",
                "passed": surplus[row] <= allowed,
            }
        ],
        "notes": [f"{_NO_REFERENCE}, {where}. Predictions assume that it follows its entry."],
    }


def _is_at_rest(result: Result, rows: np.ndarray) -> bool:
    """Over the last second of the rows, which must not be their first."""
    times = result.table["time_s"].to_numpy()[rows]
    last = result.table.iloc[rows[max(np.searchsorted(times, times[-1] - 1) - 1, 0) :]]
    moved = {q: np.ptp(quantity(result.scenario, last, q), axis=0) for q in ("p_mw", "q_mvar")}
    return bool(times[-1] - times[0] > 1 and in_tolerances(result.scenario, moved) < 0.2)


def _surplus(scenario: Scenario, level: Level, power_mw: Floats, f_hz: float) -> float:
    """What the converters deliver beyond the load and losses of a power flow at their powers."""
    base, rating = scenario.base_mva, np.array([unit.rating_mva for unit in scenario.converters])
    share, speed = rating / rating.sum(), f_hz / scenario.frequency_hz
    delivered = power_mw.sum() / base

    def dispatch(total: float) -> Dispatch:
        power = power_mw / base + share * (total - delivered)
        return Dispatch(power, share, speed if scenario.model == "emt" else 1)

    flow = flow_at(scenario, ac_network(scenario), level, dispatch)
    return float(base * (delivered - flow.total)) if flow else float(power_mw.sum())
