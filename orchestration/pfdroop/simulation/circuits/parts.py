"""The components that the circuits of all models have."""

from collections.abc import Sequence

import numpy as np

from pfdroop.arrays import Floats
from pfdroop.scenario import Converter, Scenario
from pfdroop.simulation.circuits.circuit import Component, Values
from pfdroop.simulation.circuits.variables import BLOCKS


def system_values(scenario: Scenario) -> Values:
    """The parameters of `PFDroop.System`."""
    return {"SBase": scenario.base_mva, "fNominal": scenario.frequency_hz}


def controller_settings(unit: Converter) -> dict[str, float]:
    """The parameters of a unit's controller, start values aside."""
    settings = {"PSet": unit.p_set_mw / unit.rating_mva, "droop": unit.droop}
    if unit.controller != "droop":
        settings["PMin"] = unit.p_min_mw / unit.rating_mva
        settings["PMax"] = unit.p_max_mw / unit.rating_mva
    return settings | unit.gains


def converter(
    kind: str,
    index: int,
    unit: Converter,
    limiter_states: Sequence[float],
    values: Values,
    structural: tuple[str, ...] = (),
) -> Component:
    """The scenario's converter number `index`, from 0, with its controller."""
    block = BLOCKS[unit.controller]
    settings = controller_settings(unit)
    for (state, _), start in zip(block.states, limiter_states, strict=False):
        settings[f"{state}Start"] = start
    values = {"SRated": unit.rating_mva, **values}
    return Component(kind, f"unit{index + 1}", unit.name, values, structural, block.name, settings)


def steps(
    name: str, label: str, offset: Floats, changes: Sequence[tuple[float, Floats]]
) -> Component:
    """A source of loads in MW that start at `offset`, and change at the given times."""
    times, heights = zip(*changes or [(0.0, 0 * offset)], strict=True)
    values = {"offset": offset, "stepTime": np.array(times), "height": np.array(heights)}
    return Component(
        "Sources.Steps", name, label, values, (f"n={len(offset)}", f"nSteps={len(times)}")
    )
