"""The phasor model, on the whole network: no bus is eliminated."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from pfdroop.arrays import Complexes, Floats
from pfdroop.reference.ac_grid import AcGrid, OperatingPoint
from pfdroop.reference.layout import Layout, Parts
from pfdroop.scenario import Level, Scenario


class PhasorGrid:
    """Voltage sources behind reactances, on an algebraic network at nominal frequency."""

    rings = False

    def __init__(self, scenario: Scenario) -> None:
        self._grid = grid = AcGrid(scenario)
        names = [unit.name for unit in scenario.converters]
        self.layout = Layout(
            dict.fromkeys(
                ("angle", "upper limiter", "lower limiter", "reactive power filter"), names
            ),
            {"load lag": [f"bus {bus}" for bus in grid.load_buses]},
        )
        self.clamp_signs = self.layout.clamp_signs(grid.controllers)
        own = grid.shunt + 1j * grid.capacitance + (1 / grid.stiff_z) @ grid.at_stiff
        across = grid.across_impedances
        admittance = across.conj().T / grid.line_z @ across + np.diag(own)
        # Unknowns: the bus voltages, then the converters' currents on their own ratings.
        matrix = np.block(
            [
                [admittance, -grid.at_units.T * grid.size],
                [grid.at_units, np.diag(1j * grid.x_coupling)],
            ]
        )
        self._network = splu(sparse.csc_array(matrix))

    def state_at(self, point: OperatingPoint, level: Level) -> Floats:
        """The state that rests at an operating point of a level."""
        grid = self._grid
        terminal = grid.at_units @ point.voltage
        return self.layout.join(
            {
                "angle": np.angle(terminal + 1j * grid.x_coupling * point.current),
                "upper limiter": point.upper,
                "lower limiter": point.lower,
                "reactive power filter": (terminal * point.current.conj()).imag,
                "load lag": grid.wanted_current(point.voltage, level),
            }
        )

    def _solve(self, x: Parts) -> tuple[Complexes, Complexes, Complexes]:
        """The voltages of all buses and of the converters' own, and the converters' currents."""
        grid = self._grid
        magnitude = grid.v_set - grid.q_droop * x["reactive power filter"]
        injected = (1 / grid.stiff_z) @ grid.at_stiff - x["load lag"] @ grid.at_loads
        known = np.concatenate([injected, magnitude * np.exp(1j * x["angle"])], axis=-1)
        found, n_buses = self._network.solve(known.T).T, injected.shape[-1]
        return found[..., :n_buses], found[..., :n_buses] @ grid.at_units.T, found[..., n_buses:]

    def derivatives(self, state: Floats, level: Level) -> Floats:
        """The rates before any clamp, for one state or for each row of states."""
        grid, x = self._grid, self.layout.split(state)
        voltage, terminal, current = self._solve(x)
        power = terminal * current.conj()
        d_omega, d_upper, d_lower = grid.controllers.respond(
            power.real, x["upper limiter"], x["lower limiter"]
        )
        lag = grid.scenario.grid.load_lag_s
        return self.layout.join(
            {
                "angle": d_omega - d_omega @ grid.frame,
                "upper limiter": d_upper,
                "lower limiter": d_lower,
                "reactive power filter": grid.power_filter
                * (power.imag - x["reactive power filter"]),
                "load lag": (grid.wanted_current(voltage, level) - x["load lag"]) / lag,
            }
        )

    def signals(self, states: Floats, level: Level) -> dict[str, Floats]:
        """For each row of states, the result's columns of each converter."""
        grid, x = self._grid, self.layout.split(states)
        _, terminal, current = self._solve(x)
        d_omega, _, _ = grid.controllers.respond(
            (terminal * current.conj()).real, x["upper limiter"], x["lower limiter"]
        )
        return {**grid.terminal_signals(terminal, current, d_omega), "i_pu": np.abs(current)}
