"""Scenarios in which every kind of event happens."""

import numpy as np

from ac_grids import line, load
from grids import CONTROLLERS, unit
from pfdroop import Scenario

MODELS = ("reduced", "phasor", "emt")


def eventful(model, pause_s=25, **changes):
    """A ring with a transformer and a spur. One thing happens after each pause."""
    happenings = [
        [{"bus": 2, "add_load_mw": 15, "ramp_s": pause_s / 20}],
        [{"converter": "solar", "p_max_mw": 20, "ramp_s": pause_s / 20}],
        [{"converter": "bess", "p_set_mw": 30}, {"converter": "solar", "p_max_mw": 90}],
        [{"close_line": "tie"}, {"trip_line": "2-1"}],
        [{"trip": "wind"}],
        [{"trip_line": "tie"}, {"trip_line": "3-1"}],
        [{"close_line": "1-3"}, {"trip": "bess"}],
    ]
    lines = [
        line(1, 2),
        line(2, 3) | {"tap": 1.02, "shift_deg": 2, "rating_mva": 10},
        line(3, 1, 0.2),
        line(1, 2, 0.3) | {"name": "tie", "closed": False},
    ]
    loads = [load(1, 20, -5), load(2, 15, 4, "power"), load(2, 10), load(3, 20, 3)]
    units = [
        unit("bess", 1, p_min_mw=-100),
        unit("solar", 3, p_set_mw=40, p_max_mw=90, rating_mva=120),
        unit("wind", 2, p_set_mw=20, p_min_mw=5, x_coupling=0.15),
    ]
    events = [{"at_s": 0.1 + pause_s * i} | e for i, some in enumerate(happenings) for e in some]
    top = {"model": model, "frequency_hz": 50, "line_flows": True, "output_step_s": pause_s / 100}
    return Scenario(
        **top
        | {"stop_s": 0.1 + pause_s * len(happenings), "event": events, "converter": units}
        | {"grid": {"lines": lines, "loads": loads}}
        | changes
    )


def random_events(model, seed, n_buses=9):
    """A ring of all controllers, in which seeded events and profiles overlap each other."""
    rng = np.random.default_rng(seed)

    def when():
        return {"at_s": round(rng.uniform(0, 1.5), 3)}

    def ramp():
        return when() | {"ramp_s": round(rng.uniform(0.01, 1), 3)}

    lines = [line(bus, (bus + 1) % n_buses, rng.uniform(0.05, 0.2)) for bus in range(n_buses)]
    lines[1] |= {"tap": 0.98, "shift_deg": -3}
    lines.append(line(2, "spur"))
    units = [
        unit(name, 2 * i, controller=name, x_coupling=0.15 * (i % 2), p_min_mw=-20, p_max_mw=high)
        for i, (name, high) in enumerate(zip(CONTROLLERS * 2, [60, 35, 40, 99], strict=False))
    ]
    units.append(unit("spare", 4, x_coupling=0.1))
    events = [
        when() | {"trip": "spare"},
        when() | {"trip_line": "2-spur"},
        when() | {"trip_line": "2-3"},
        when() | {"trip_line": "0-8"},
        ramp() | {"bus": 5, "add_load_mw": rng.uniform(10, 40)},
        ramp() | {"bus": 5, "add_load_mw": -20},
        ramp() | {"converter": "projection-based", "p_max_mw": 15, "p_set_mw": 10},
        ramp() | {"converter": "projection-based", "p_max_mw": 50},
        ramp() | {"converter": "droop", "p_set_mw": 20},
        when() | {"converter": "regfm-a1", "p_min_mw": 30, "p_max_mw": 30},
    ]
    times = np.sort(rng.uniform(-0.5, 2, 8)).tolist()
    profiles = [
        {"bus": 1, "time_s": times, "mw": rng.uniform(-5, 5, 8).tolist(), "interpolation": "hold"},
        {"converter": "projection-free", "time_s": times, "mw": rng.uniform(45, 75, 8).tolist()},
    ]
    loads = [load(bus, 15, 3, ("power", "impedance")[bus % 2]) for bus in range(n_buses)]
    stiff = [{"bus": 7, "x": 0.3, "r": 0.05}] * (seed % 2)
    grid = {"lines": lines, "loads": loads, "stiff": stiff}
    top = {"model": model, "frequency_hz": 60, "stop_s": 2.5, "output_step_s": 0.01}
    return Scenario(
        **top, line_flows=True, grid=grid, converter=units, event=events, profile=profiles
    )
