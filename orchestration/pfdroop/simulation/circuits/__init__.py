"""A scenario as components of the Modelica library."""

from pfdroop.scenario import Scenario
from pfdroop.simulation.circuits import ac, reduced
from pfdroop.simulation.circuits.circuit import Circuit

_COMPACT = {"reduced": reduced.compact, "phasor": ac.compact_phasor, "emt": ac.drawn}


def compact_circuit(scenario: Scenario) -> Circuit:
    """The form that compiles and runs fastest."""
    return _COMPACT[scenario.model](scenario)


def drawn_circuit(scenario: Scenario) -> Circuit:
    """The form to read and edit in a Modelica tool."""
    scenario.refuse_fmus("a Modelica model")
    return reduced.drawn(scenario) if scenario.model == "reduced" else ac.drawn(scenario)
