"""The reduced model, on the whole network: no bus is eliminated."""

import math

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from pfdroop.arrays import Floats
from pfdroop.reference.controllers import Controllers
from pfdroop.reference.layout import Layout
from pfdroop.scenario import Level, Scenario


class ReducedGrid:
    """The state is all internal angles, then all upper limiter states, then all lower ones."""

    rings = False

    def __init__(self, scenario: Scenario) -> None:
        units, grid = scenario.converters, scenario.grid
        self._scenario = scenario
        self._controllers = Controllers(scenario)
        self._rating = np.array([unit.rating_mva for unit in units])
        names = [unit.name for unit in units]
        self.layout = Layout(dict.fromkeys(("angle", "upper limiter", "lower limiter"), names), {})
        self.clamp_signs = self.layout.clamp_signs(self._controllers)
        # Without a stiff source the angles are measured from their mean, to keep them bounded.
        self._frame = np.full((len(units), 1), 0 if grid.stiff else 1 / len(units))

        bus = {name: i for i, name in enumerate(scenario.buses)}
        self._n_buses = len(bus)
        # Unknowns: the bus angles, then the converters' powers in MW. Equations: the power
        # balance of each bus, then the angle across each coupling reactance.
        matrix = sparse.dok_array((len(bus) + len(units),) * 2)
        self._shifted_mw = np.zeros(len(bus))
        for line in grid.lines:
            stiffness = scenario.base_mva / (line.x * line.tap)
            self._shifted_mw[bus[line.from_bus]] += stiffness * math.radians(line.shift_deg)
            self._shifted_mw[bus[line.to_bus]] -= stiffness * math.radians(line.shift_deg)
            for here, there in ((line.from_bus, line.to_bus), (line.to_bus, line.from_bus)):
                matrix[bus[here], bus[here]] += stiffness
                matrix[bus[here], bus[there]] -= stiffness
        for source in grid.stiff:
            matrix[bus[source.bus], bus[source.bus]] += scenario.base_mva / source.x
        for i, unit in enumerate(units, start=len(bus)):
            matrix[bus[unit.bus], i] = -1
            matrix[i, bus[unit.bus]] = 1
            matrix[i, i] = unit.x_coupling / unit.rating_mva
        self._network = splu(matrix.tocsc())

    def _power_mw(self, angles: Floats, level: Level) -> Floats:
        known = np.empty((*angles.shape[:-1], self._network.shape[0]))
        known[..., : self._n_buses] = self._shifted_mw - level.bus_load_mw
        known[..., self._n_buses :] = angles
        power: Floats = self._network.solve(known.T).T[..., self._n_buses :]
        return power

    def derivatives(self, state: Floats, level: Level) -> Floats:
        """The rates before any clamp, for one state or for each row of states."""
        angles, upper, lower = self.layout.split(state).values()
        power = self._power_mw(angles, level) / self._rating
        d_omega, d_upper, d_lower = self._controllers.respond(power, upper, lower)
        return np.concatenate([d_omega - d_omega @ self._frame, d_upper, d_lower], axis=-1)

    def signals(self, states: Floats, level: Level) -> dict[str, Floats]:
        """For each row of states, each converter's power and frequency."""
        angles, upper, lower = self.layout.split(states).values()
        power_mw = self._power_mw(angles, level)
        d_omega, _, _ = self._controllers.respond(power_mw / self._rating, upper, lower)
        return {"p_mw": power_mw, "f_hz": self._scenario.frequency_hz + d_omega / (2 * math.pi)}
