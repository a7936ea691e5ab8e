"""Each level's steady state and the reference equations, for whichever model a scenario has."""

from pfdroop.analysis.ac import ac_steady_states
from pfdroop.analysis.reduced import reduce_network, reduced_state
from pfdroop.analysis.steady_state import SteadyState, steady_state
from pfdroop.arrays import Floats
from pfdroop.reference.emt import EmtGrid
from pfdroop.reference.phasor import PhasorGrid
from pfdroop.reference.reduced import ReducedGrid
from pfdroop.scenario import Scenario

Reference = ReducedGrid | PhasorGrid | EmtGrid


def predictions(scenario: Scenario) -> list[SteadyState | None]:
    """The powers and frequency at which each level settles; None in an overload."""
    if scenario.model != "reduced":
        return [state.sharing if state else None for state in ac_steady_states(scenario)]
    loads = [level.load_mw for level in scenario.levels]
    return [steady_state(scenario, load) if scenario.can_serve(load) else None for load in loads]


def reference_for(scenario: Scenario) -> Reference:
    """The scenario's equations in numpy."""
    if scenario.model == "reduced":
        return ReducedGrid(scenario)
    return EmtGrid(scenario) if scenario.model == "emt" else PhasorGrid(scenario)


def resting_state(scenario: Scenario, reference: Reference, index: int = 0) -> Floats:
    """The reference's state at rest in the level `index`, which must have a prediction."""
    level = scenario.levels[index]
    if isinstance(reference, ReducedGrid):
        return reduced_state(scenario, reduce_network(scenario), level).ravel()
    state = ac_steady_states(scenario)[index]
    assert state is not None
    return reference.state_at(state.point, level)
