"""A scenario's network as its converters see it, and the state in which a run starts."""

from dataclasses import dataclass

import numpy as np

from pfdroop.analysis.steady_state import limiter_states, steady_state
from pfdroop.arrays import Floats
from pfdroop.grid.kron import kron_reduce
from pfdroop.scenario import Bus, Scenario


@dataclass(frozen=True)
class ReducedNetwork:
    """The terminals are the converters' internal nodes, then one for all stiff sources."""

    laplacian: Floats
    """L, per unit on the system base."""
    load_share: dict[Bus, Floats]
    """How a load at each bus splits between the terminals, at equal angles."""
    base_load_mw: Floats
    """The terminals' shares of the load before any event."""


def reduce_network(scenario: Scenario) -> ReducedNetwork:
    """Kron-reduce the grid, coupling reactances included."""
    units, grid = scenario.converters, scenario.grid
    n_terminals = len(units) + bool(grid.stiff)
    node = {unit.bus: i for i, unit in enumerate(units) if unit.x_coupling == 0}
    interior = [bus for bus in scenario.buses if bus not in node]
    node.update((bus, i) for i, bus in enumerate(interior, start=n_terminals))
    branches = [(node[line.from_bus], node[line.to_bus], line.x) for line in grid.lines]
    branches += [(len(units), node[source.bus], source.x) for source in grid.stiff]
    branches += [
        (i, node[unit.bus], unit.x_coupling * scenario.base_mva / unit.rating_mva)
        for i, unit in enumerate(units)
        if unit.x_coupling
    ]
    table = np.array(branches).reshape(-1, 3)
    reduction = kron_reduce(
        table[:, :2].astype(np.intp), 1 / table[:, 2], n_terminals + len(interior), n_terminals
    )
    share = {bus: reduction.load_share[:, i] for bus, i in node.items()}
    base_load = sum((share[load.bus] * load.p_mw for load in grid.loads), np.zeros(n_terminals))
    return ReducedNetwork(reduction.laplacian, share, base_load)


def reduced_start(scenario: Scenario, network: ReducedNetwork) -> Floats:
    """The steady state before any event, as rows: angles, upper and lower limiter states.

    Angles are measured from the stiff sources, or else from the first converter.
    """
    n = len(scenario.converters)
    state = steady_state(scenario, sum(load.p_mw for load in scenario.grid.loads))
    injection = (state.p_mw - network.base_load_mw[:n]) / scenario.base_mva
    free = slice(0 if scenario.grid.stiff else 1, n)
    angles = np.zeros(n)
    angles[free] = np.linalg.solve(network.laplacian[free, free], injection[free])
    return np.array([angles, *limiter_states(scenario, state)])
