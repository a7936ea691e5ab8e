"""A scenario as components of the Modelica library."""

from pfdroop.scenario import Scenario
from pfdroop.simulation.circuits import reduced
from pfdroop.simulation.circuits.circuit import Circuit


def compact_circuit(scenario: Scenario) -> Circuit:
    """The form that compiles and runs fastest."""
    return reduced.compact(scenario)


def drawn_circuit(scenario: Scenario) -> Circuit:
    """The form to read and edit in a Modelica tool."""
    return reduced.drawn(scenario)
