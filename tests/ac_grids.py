"""Small scenarios for the phasor and EMT models, each with features that the 9-bus cases lack."""

import numpy as np

from grids import CONTROLLERS, edited, unit
from pfdroop import Scenario, load_scenario

AC_MODELS = ("phasor", "emt")


def line(first, second, x=0.15, r=0.03, b=0.1):
    return {"from": first, "to": second, "x": x, "r": r, "b": b}


def load(bus, p_mw, q_mvar=0, kind="impedance"):
    return {"bus": bus, "p_mw": p_mw, "q_mvar": q_mvar, "kind": kind}


def steps(bus, *changes):
    return [{"at_s": at_s, "bus": bus, "add_load_mw": size} for at_s, size in changes]


_GRIDS = {
    "single unit on one bus": {
        "grid": {"loads": [load(1, 50, 10)]},
        "converter": [unit("a", 1)],
        "event": steps(1, (0.2, 20)),
    },
    "no events": {
        "grid": {"lines": [line(1, 2)], "loads": [load(2, 90, 20)]},
        "converter": [unit("a", 1), unit("b", 2, v_set_pu=1.02)],
    },
    "60 Hz, 10 MVA, unequal units on charged buses, one at its limit": {
        "frequency_hz": 60,
        "base_mva": 10,
        "grid": {
            "lines": [line(1, 2), line(3, 2, 0.2)],
            "loads": [load(2, 12, -1), load(2, 3, 2, "power"), load(3, -2, -0.5, "power")],
        },
        "converter": [
            unit("big", 1, rating_mva=15, p_set_mw=6, p_max_mw=15, q_droop=0.03),
            unit("small", 3, rating_mva=6, p_set_mw=5, p_max_mw=4, power_filter_rad_s=25),
        ],
        "event": steps(2, (0.2037, 2)),
    },
    "every controller, coupled, on shared buses": {
        "grid": {"lines": [line("west", "east")], "loads": [load("west", 100), load("east", 80)]},
        "converter": [
            unit(name, bus, controller=name, x_coupling=x, p_min_mw=low, p_max_mw=high)
            for name, (bus, x, low, high) in zip(
                CONTROLLERS,
                [
                    ("west", 0, 0, 50),
                    ("west", 0.15, 0, 35),
                    ("east", 0.1, 55, 90),
                    ("east", 0.2, 0, 90),
                ],
                strict=True,
            )
        ],
        "event": steps("east", (0.2, 40)),
    },
    "stiff source": {
        "grid": {
            "lines": [line(1, 2)],
            "loads": [load(2, 40, 10), load(1, -10)],
            "stiff": [{"bus": 2, "x": 0.2, "r": 0.04}],
        },
        "converter": [unit("a", 1, p_set_mw=90, p_max_mw=75, x_coupling=0.1)],
        "event": steps(2, (0.2, -20)),
    },
}
AC_GRIDS = {
    f"{model}: {name}": Scenario(
        **{"model": model, "frequency_hz": 50, "stop_s": 0.7, "output_step_s": 0.002} | grid
    )
    for model in AC_MODELS
    for name, grid in _GRIDS.items()
}


def ieee9_at(model, **changes):
    """The bundled 9-bus case of a model."""
    return edited(load_scenario("ieee9" if model == "reduced" else f"ieee9-{model}"), **changes)


def lone_unit(model, *changes, loads=None, each=None, **top):
    """One unit that feeds loads through a line, with load steps at its far end."""
    return Scenario(
        **{"model": model, "frequency_hz": 50, "stop_s": 10, "output_step_s": 0.01} | top,
        grid={"lines": [line(1, 2)], "loads": loads or [load(2, 60)]},
        converter=[unit("a", 1, **each or {})],
        event=steps(2, *changes),
    )


def mesh(model, n_buses=30, seed=0):
    """A seeded meshed grid with a unit at every fifth bus, the first of which meets its limit."""
    rng = np.random.default_rng(seed)
    ends = [(bus, (bus + 1) % n_buses) for bus in range(n_buses)]
    ends += [rng.choice(n_buses, 2, replace=False).tolist() for _ in range(n_buses // 3)]
    return Scenario(
        model=model,
        frequency_hz=50,
        stop_s=30,
        output_step_s=0.01,
        grid={
            "lines": [line(a, b, x := rng.uniform(0.05, 0.2), x / 6, x / 4) for a, b in ends],
            "loads": [load(bus, rng.uniform(5, 15), 3) for bus in range(n_buses)],
        },
        converter=[
            unit(f"unit {bus}", bus, p_max_mw=100 if bus else 55) for bus in range(0, n_buses, 5)
        ],
        event=steps(2, (5, 50), (20, -50)),
    )
