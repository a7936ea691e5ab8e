"""What tuning found, and its terminal output."""

from typing import TypedDict

from pfdroop.report.summary import LevelSummary
from pfdroop.report.text_tables import number, table


class Outcome(TypedDict):
    """A set of gains, at its worst over the load levels. Rates are per second."""

    gains: dict[str, dict[str, float]]
    local_rate: float
    fastest_mode: float
    least_damping: float
    slowest_mode_states: list[str]
    levels: list[LevelSummary] | None  # from a simulation; None if it is unstable or fails


class FrontierPoint(TypedDict):
    """The best rate that was met for a least damping, and the gains of one unit there."""

    min_damping: float
    local_rate: float
    name: str
    gains: dict[str, float]


class Tuning(TypedDict):
    """The limits are None for a scaling. The frontier is given if the rate did not double."""

    model: str
    max_mode: float | None
    min_damping: float | None
    before: Outcome
    after: Outcome
    frontier: list[FrontierPoint]


def tuning_text(tuning: Tuning) -> str:
    """Before and after: the gains, the eigenvalues and the simulations."""
    both = before, after = tuning["before"], tuning["after"]
    rows = [
        ["Worst local rate, /s", *(number(side["local_rate"], 4) for side in both), ""],
        [
            "Fastest mode, /s",
            *(number(s["fastest_mode"], 4) for s in both),
            number(tuning["max_mode"], 4),
        ],
        [
            "Least damping",
            *(number(s["least_damping"], 3) for s in both),
            number(tuning["min_damping"]),
        ],
        *(
            [f"{name}: k, rho", *(_gains(side["gains"][name]) for side in both), ""]
            for name in after["gains"]
        ),
    ]
    lines = table(["", "before", "after", "limit"], rows, "")
    if states := after["slowest_mode_states"]:
        lines.append(f"The slowest mode is now in {'; '.join(states)}.")
    lines += ["", "By simulation", *_simulated(before["levels"], after["levels"])]
    if frontier := tuning["frontier"]:
        lines += ["", "The rate did not double. The best that was found for each least damping:"]
        lines += table(
            ["Damping", "rate, /s", f"{frontier[0]['name']}: k, rho"],
            (
                [number(p["min_damping"]), number(p["local_rate"], 4), _gains(p["gains"])]
                for p in frontier
            ),
        )
    if after["levels"] is None:
        lines += ["", "Warning: with these gains the grid is unstable, or its run fails."]
    elif tuning["model"] != "emt":
        lines += [
            "",
            'A real converter may not hold these gains. Tune with model = "emt" to learn.',
        ]
    return "\n".join(lines)


def _gains(gains: dict[str, float]) -> str:
    rho = gains["rho"] if "rho" in gains else gains["kP"] / gains["k"]
    return f"{number(gains['k'], 5)}, {number(rho, 4)}"


def _simulated(*runs: list[LevelSummary] | None) -> list[str]:
    known = next(filter(None, runs), [])
    rows = [
        [
            f"{level['start_s']:g}",
            *(number(run[i]["settling_s"] if run else None, 3) for run in runs),
            *(number(round(run[i]["energy_past_limit_mj"], 9) if run else None, 3) for run in runs),
        ]
        for i, level in enumerate(known)
    ]
    return table(["From, s", "settling before", "after, s", "past limit before", "after, MJ"], rows)
