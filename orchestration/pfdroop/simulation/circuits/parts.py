"""The components that the circuits of all models have."""

from collections.abc import Sequence

from pfdroop.analysis.equilibria import predictions
from pfdroop.analysis.steady_state import limiter_states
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
    limiters: Sequence[float],
    values: Values,
    structural: tuple[str, ...] = (),
) -> Component:
    """The scenario's converter number `index`, from 0, with its controller."""
    values, settings = {"SRated": unit.rating_mva, **values}, _started(unit, limiters)
    block = BLOCKS[unit.controller].name
    return Component(kind, f"unit{index + 1}", unit.name, values, structural, block, settings)


def resting_controller(scenario: Scenario, index: int) -> Values:
    """The parameters of a converter's controller as an FMU of its own, in the steady start."""
    start = predictions(scenario)[0]
    assert start is not None
    limiters = [float(states[index]) for states in limiter_states(scenario, start)]
    return {**_started(scenario.converters[index], limiters), "fNominal": scenario.frequency_hz}


def _started(unit: Converter, limiters: Sequence[float]) -> Values:
    states = zip(BLOCKS[unit.controller].states, limiters, strict=False)
    return controller_settings(unit) | {f"{state}Start": start for (state, _), start in states}
