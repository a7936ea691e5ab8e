"""A scenario's network as its converters see it, and the state in which a run starts."""

import math
from dataclasses import dataclass

import numpy as np

from pfdroop.analysis.steady_state import limiter_states, steady_state
from pfdroop.arrays import Floats
from pfdroop.errors import InputError
from pfdroop.grid.kron import kron_reduce
from pfdroop.scenario import Bus, Level, Scenario


@dataclass(frozen=True)
class ReducedNetwork:
    """The terminals are the converters' internal nodes, then one for all stiff sources."""

    laplacian: Floats
    """L, per unit on the system base."""
    load_share: dict[Bus, Floats]
    """How a load at each bus splits between the terminals, at equal angles."""
    shifted: Floats
    """The terminals' powers that phase shifters cause at equal angles, in MW."""

    def shares(self, level: Level) -> Floats:
        """The terminals' shares of a level's load, in MW."""
        shares: Floats = np.dot(level.bus_load_mw, list(self.load_share.values()))
        return shares + self.shifted


def reduce_network(scenario: Scenario) -> ReducedNetwork:
    """Kron-reduce the grid, coupling reactances included."""
    units, grid = scenario.converters, scenario.grid
    buses = scenario.buses
    n_terminals = len(units) + bool(grid.stiff)
    node = {unit.bus: i for i, unit in enumerate(units) if unit.x_coupling == 0}
    interior = [bus for bus in buses if bus not in node]
    node.update((bus, i) for i, bus in enumerate(interior, start=n_terminals))
    branches = [(node[line.from_bus], node[line.to_bus], line.x * line.tap) for line in grid.lines]
    branches += [(len(units), node[source.bus], source.x) for source in grid.stiff]
    branches += [
        (i, node[unit.bus], unit.x_coupling * scenario.base_mva / unit.rating_mva)
        for i, unit in enumerate(units)
        if unit.x_coupling
    ]
    table = np.array(branches).reshape(-1, 3)
    try:
        reduction = kron_reduce(
            table[:, :2].astype(np.intp), 1 / table[:, 2], n_terminals + len(interior), n_terminals
        )
    except RuntimeError:  # singular
        raise _unstable(scenario) from None
    if (table[:, 2] < 0).any() and (np.linalg.eigvalsh(reduction.laplacian[1:, 1:]) <= 0).any():
        raise _unstable(scenario)
    share = {bus: reduction.load_share[:, node[bus]] for bus in buses}
    shifted = np.zeros(n_terminals)
    for bus, load_mw in shifter_loads(scenario):
        shifted += load_mw * share[bus]
    return ReducedNetwork(reduction.laplacian, share, shifted)


def shifter_loads(scenario: Scenario) -> list[tuple[Bus, float]]:
    """In the reduced model a phase shift acts as two opposite loads, in MW."""
    return [
        (bus, sign * scenario.base_mva * math.radians(line.shift_deg) / (line.x * line.tap))
        for line in scenario.grid.lines
        if line.shift_deg
        for bus, sign in ((line.from_bus, -1), (line.to_bus, 1))
    ]


def _unstable(scenario: Scenario) -> InputError:
    lines = [f"{line.from_bus} to {line.to_bus}" for line in scenario.grid.lines if line.x < 0]
    return InputError(
        f"{scenario.name}: the reduced network is singular or unstable. Merge each negative "
        f"reactance with the line that it compensates: {', '.join(lines[:10]) or 'there is none'}."
    )


def reduced_state(scenario: Scenario, network: ReducedNetwork, level: Level) -> Floats:
    """A level's steady state, as rows: angles, upper and lower limiter states.

    Angles are measured from the stiff sources, or else from the first converter.
    """
    n = len(scenario.converters)
    state = steady_state(scenario, level.load_mw)
    injection = (state.p_mw - network.shares(level)[:n]) / scenario.base_mva
    free = slice(0 if scenario.grid.stiff else 1, n)
    angles = np.zeros(n)
    angles[free] = np.linalg.solve(network.laplacian[free, free], injection[free])
    return np.array([angles, *limiter_states(scenario, state)])
