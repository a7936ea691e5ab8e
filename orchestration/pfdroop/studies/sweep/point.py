"""The row of one point of a sweep."""

import math
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from pfdroop.analysis.equilibria import predictions
from pfdroop.analysis.measures import FREQUENCY_BAND_HZ, rate_of_change
from pfdroop.analysis.stability import instability_warnings, is_unstable, level_modes
from pfdroop.scenario import Scenario
from pfdroop.simulation.levels import Signals, island_frequencies, run_warnings, summarise_level
from pfdroop.simulation.recording import probe_signals, recorder_for

Row = dict[str, Any]
"""`status`, the list `warnings`, and those of `report.sweep.table.MEASURES` that apply."""

_MOST_CHECKED_ROWS = 5_000


def run_point(
    scenario: Scenario, compiler: str, step: float | None, started: Callable[[], None]
) -> Row:
    """Simulate only what the measures need. `started` is called once all is compiled."""
    if scenario.has_fmus:
        from pfdroop.simulation.simulate import simulate

        result = simulate(
            _thinned(scenario), compiler=compiler, step=step, progress=lambda _: started()
        )
        return _row(scenario, result._probes, result._warnings)
    recorder = recorder_for(scenario, compiler, "auto")
    started()
    if any(is_unstable(scenario, index) for index in range(len(scenario.levels))):
        return {"status": f"unstable: {instability_warnings(scenario)[0]}", **_rates(scenario)}
    return _row(scenario, probe_signals(scenario, recorder), recorder.fmu.warnings)


def check_point(scenario: Scenario, compiler: str, step: float | None) -> Row:
    """The row of a whole run, with the verdict of its check under the key `check`."""
    from pfdroop.simulation.simulate import simulate
    from pfdroop.studies.check import check

    result = simulate(_thinned(scenario), compiler=compiler, step=step)
    return _row(scenario, result._probes, result._warnings) | {"check": check(result)}


def _thinned(scenario: Scenario) -> Scenario:
    """No measure depends on the output step."""
    step_s = max(scenario.output_step_s, scenario.stop_s / _MOST_CHECKED_ROWS)
    return scenario.model_copy(update={"output_step_s": step_s, "line_flows": False})


def _row(scenario: Scenario, probes: dict[int, Signals], notes: Iterable[str]) -> Row:
    levels = [summarise_level(scenario, *item) for item in probes.items()]
    start = predictions(scenario)[0]
    assert start is not None
    times = np.concatenate([[-1e-9], *(own["time_s"] for own in probes.values())])
    f_hz = [island_frequencies(scenario, i, own["f_hz"])[:, 0] for i, own in probes.items()]
    # An event at time 0 leaves the steady start no sample.
    first = f_hz[0][0] if 0 in probes else scenario.frequency_hz + start.d_omega / (2 * math.pi)
    system, last = np.concatenate([[first], *f_hz]), levels[-1]
    predicted = last["predicted"]["f_hz"] if last["predicted"] else None
    misses = [e["f_hz"] - (e["predicted_f_hz"] or math.inf) for e in last["islands"]]
    misses.append(last["f_hz"] - (predicted or math.inf))
    settled = last["settling_s"] is not None and max(map(abs, misses)) <= FREQUENCY_BAND_HZ
    settling = (
        level["end_s"] - level["start_s"] if level["settling_s"] is None else level["settling_s"]
        for level in levels
        if level["predicted"]
    )
    return {
        "status": "ok",
        "settled": settled,
        "final_f_hz": last["f_hz"],
        "predicted_f_hz": predicted,
        "min_f_hz": float(system.min()),
        "max_f_hz": float(system.max()),
        "rocof_hz_per_s": rate_of_change(times, system),
        "peak_past_limit_mw": max(level["peak_past_limit_mw"] for level in levels),
        "energy_past_limit_mj": sum(level["energy_past_limit_mj"] for level in levels),
        "settling_s": max(settling) if settled else None,
        **_rates(scenario),
        "warnings": run_warnings(scenario, notes, levels),
    }


def _rates(scenario: Scenario) -> Row:
    """At the worst level. A vendor's FMU has no linearisation."""
    modes = [] if scenario.has_fmus else list(filter(None, level_modes(scenario)))
    return {
        "local_rate": min((m.slowest_rate for m in modes if m.eigenvalues.size), default=None),
        "power_rate": min((m.visible_rate for m in modes if m.visible.size), default=None),
    }
