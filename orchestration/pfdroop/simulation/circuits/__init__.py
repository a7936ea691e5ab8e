"""A scenario as components of the Modelica library."""

from collections.abc import Collection

from pfdroop.errors import InputError
from pfdroop.scenario import Scenario
from pfdroop.scenario.topology import OFF
from pfdroop.simulation.circuits import ac, reduced
from pfdroop.simulation.circuits.circuit import Circuit

MOST_PIECES = 1_001
"""Each is a component of a model that holds its own events."""


def compact_circuit(scenario: Scenario, external: Collection[int] = ()) -> Circuit:
    """The form that compiles and runs fastest.

    The controllers of the converters `external` are left out, and their signals are inputs.
    """
    _refuse_long_timeline(scenario)
    if scenario.model == "emt":
        return ac.drawn(scenario, uniform=True, external=external)
    return (reduced.compact if scenario.model == "reduced" else ac.compact)(scenario, external)


def drawn_circuit(scenario: Scenario) -> Circuit:
    """The form to read and edit in a Modelica tool."""
    scenario.refuse_fmus("a Modelica model")
    _refuse_long_timeline(scenario)
    for level in scenario.levels if scenario.model != "emt" else ():
        if OFF in (islands := scenario.partition(level.switching).of_bus.tolist()):
            dead = scenario.buses[islands.index(OFF)]
            raise InputError(
                f"{scenario.name}: from {level.start_s:g} s bus {dead} has no source, so a drawn "
                "model would be singular. `build` takes this scenario."
            )
    return reduced.drawn(scenario) if scenario.model == "reduced" else ac.drawn(scenario)


def _refuse_long_timeline(scenario: Scenario) -> None:
    if (count := len(scenario.timeline.starts)) > MOST_PIECES:
        raise InputError(
            f"{scenario.name}: its events and profiles change at {count - 1:,} times, and one "
            f"Modelica model holds {MOST_PIECES - 1:,}. Thin the profiles out. Only a reduced or "
            "phasor run with the embedded compiler and no co-simulation takes more."
        )
