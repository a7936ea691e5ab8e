"""What the phasor and the EMT reference share: their data and their loads."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pfdroop.arrays import Complexes, Floats
from pfdroop.reference.controllers import Controllers
from pfdroop.scenario import Bus, Level, Scenario

LOWEST_LOAD_VOLTAGE = 0.7
"""Below it, a constant-power load becomes an impedance."""


@dataclass(frozen=True)
class OperatingPoint:
    """A steady state of an AC model."""

    d_omega: float
    voltage: Complexes
    """Of each bus."""
    current: Complexes
    """From each converter into its bus, on its own rating."""
    upper: Floats
    lower: Floats


class AcGrid:
    """A scenario as arrays. Network values are on the system base, a unit's on its rating."""

    def __init__(self, scenario: Scenario) -> None:
        units, grid, base = scenario.converters, scenario.grid, scenario.base_mva
        self.scenario = scenario
        self.controllers = Controllers(scenario)
        self.omega0 = 2 * math.pi * scenario.frequency_hz
        self.rating, self.x_coupling, self.v_set, self.q_droop, self.power_filter = np.array(
            [
                (u.rating_mva, u.x_coupling, u.v_set_pu, u.q_droop, u.power_filter_rad_s)
                for u in units
            ]
        ).T
        self.size = self.rating / base
        self.frame = (0 if grid.stiff else 1) * self.rating[:, np.newaxis] / self.rating.sum()
        self.at_units = self.selector([unit.bus for unit in units])
        self.at_stiff = self.selector([source.bus for source in grid.stiff])
        starts, ends = (
            [getattr(line, key) for line in grid.lines] for key in ("from_bus", "to_bus")
        )
        self.across_lines = self.selector(starts) - self.selector(ends)
        ratio = np.array([line.ratio for line in grid.lines], complex)[:, np.newaxis]
        self.across_impedances = self.selector(starts) / ratio - self.selector(ends)
        self.line_z = np.array([complex(line.r, line.x) for line in grid.lines], complex)
        self.stiff_z = np.array([complex(source.r, source.x) for source in grid.stiff], complex)

        at_loads = self.selector([load.bus for load in grid.loads])
        demand = np.array([complex(load.p_mw, load.q_mvar) for load in grid.loads]) / base
        fixed = np.where([load.kind == "impedance" for load in grid.loads], demand, 0)
        charging = np.array([line.b / 2 for line in grid.lines]) @ abs(self.across_impedances) ** 2
        self.capacitance = charging + np.maximum(-fixed.imag, 0) @ at_loads
        self.shunt = (fixed.real - 1j * np.maximum(fixed.imag, 0)) @ at_loads
        lagged = {load.bus for load in grid.loads if load.kind == "power"}
        lagged.update(event.bus for event in scenario.events)
        self.load_buses = [bus for bus in scenario.buses if bus in lagged]
        self.at_loads = self.selector(self.load_buses)
        self._demand_offset = (1j * demand.imag - fixed) @ at_loads

    def selector(self, buses: Sequence[Bus]) -> Floats:
        """One row for each of `buses`, with a 1 in that bus's column."""
        index = {bus: i for i, bus in enumerate(self.scenario.buses)}
        rows = np.zeros((len(buses), len(index)))
        rows[np.arange(len(buses)), [index[bus] for bus in buses]] = 1
        return rows

    def wanted_current(self, voltage: Complexes, level: Level) -> Complexes:
        """What the constant-power loads draw once their lag has passed, given all bus voltages."""
        demand = np.divide(level.bus_load_mw, self.scenario.base_mva) + self._demand_offset
        squared = np.maximum(abs(voltage) ** 2, LOWEST_LOAD_VOLTAGE**2)
        wanted: Complexes = (demand.conj() * voltage / squared) @ self.at_loads.T
        return wanted

    def terminal_signals(
        self, terminal: Complexes, current: Complexes, d_omega: Floats
    ) -> dict[str, Floats]:
        """The result's columns that follow from a converter's bus voltage and current."""
        power = self.rating * terminal * current.conj()
        return {
            "p_mw": power.real,
            "f_hz": self.scenario.frequency_hz + d_omega / (2 * math.pi),
            "q_mvar": power.imag,
            "v_pu": abs(terminal),
        }
