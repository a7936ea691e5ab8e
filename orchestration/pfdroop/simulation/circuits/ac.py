"""A scenario in `PFDroop.Phasor` or `PFDroop.EMT`, in its steady state."""

import cmath
import math

import numpy as np

from pfdroop.analysis.ac import ac_network, ac_steady_states, power_loads
from pfdroop.arrays import Floats
from pfdroop.reference.ac_grid import OperatingPoint
from pfdroop.scenario import Bus, Scenario
from pfdroop.simulation.circuits.circuit import Circuit, Component, Frame, Port, Values
from pfdroop.simulation.circuits.parts import converter, steps, system_values
from pfdroop.simulation.circuits.wiring import Wiring

_INNER_LOOPS = {
    "IMax": "i_max_pu",
    "rFilter": "filter_r",
    "xFilter": "filter_x",
    "bFilter": "filter_b",
    "kpMagnitude": "magnitude_kp",
    "kiMagnitude": "magnitude_ki",
    "kpVoltage": "voltage_kp",
    "kiVoltage": "voltage_ki",
    "kpCurrent": "current_kp",
    "kiCurrent": "current_ki",
    "rVirtual": "virtual_r",
    "xVirtual": "virtual_x",
}


class _Start:
    """The operating point before any event, as the components' values."""

    def __init__(self, scenario: Scenario) -> None:
        state = ac_steady_states(scenario)[0]
        assert state is not None
        self.scenario = scenario
        self.point: OperatingPoint = state.point
        self.voltage = dict(zip(scenario.buses, self.point.voltage.tolist(), strict=True))
        self.frame: Frame = "nominal" if scenario.grid.stiff else "mean"

    def at(self, bus: Bus) -> Values:
        return {"VStart": abs(self.voltage[bus]), "angleStart": cmath.phase(self.voltage[bus])}

    def lagged(self, bus: Bus) -> Values:
        return {"lag": self.scenario.grid.load_lag_s, **self.at(bus)}

    def current(self, drop: complex, r: float, x: float) -> Floats:
        speed = 1 + self.point.d_omega / (2 * math.pi * self.scenario.frequency_hz)
        current = drop / complex(r, speed * x)
        return np.array([current.real, current.imag])

    def converter(self, index: int, structural: tuple[str, ...] = ()) -> Component:
        unit, point = self.scenario.converters[index], self.point
        power = unit.rating_mva * self.voltage[unit.bus] * point.current[index].conjugate()
        values = {
            "xCoupling": unit.x_coupling,
            "VSet": unit.v_set_pu,
            "qDroop": unit.q_droop,
            "filterRate": unit.power_filter_rad_s,
            **self.at(unit.bus),
            "PStart": power.real,
            "QStart": power.imag,
        }
        kind = "Phasor.Converter"
        if self.scenario.model == "emt":
            values |= {name: getattr(unit.emt, key) for name, key in _INNER_LOOPS.items()}
            kind = "EMT.CoupledConverter" if unit.x_coupling else "EMT.Converter"
            if not unit.x_coupling:
                del values["xCoupling"]
        limiters = point.upper[index], point.lower[index]
        return converter(kind, index, unit, limiters, values, structural)


def drawn(scenario: Scenario) -> Circuit:
    """With one component for each entry of the scenario."""
    emt, grid, start = scenario.model == "emt", scenario.grid, _Start(scenario)
    wiring, voltage = Wiring(scenario, "EMT" if emt else "Phasor"), start.voltage

    def series(drop: complex, r: float, x: float) -> Values:
        return {"r": r, "x": x, **({"iStart": start.current(drop, r, x)} if emt else {})}

    for i, unit in enumerate(scenario.converters):
        wiring.attach(start.converter(i), pin=unit.bus)
    held = {unit.bus for unit in scenario.converters if unit.x_coupling == 0}
    for bus in scenario.buses:
        if emt and bus in held:
            wiring.add_bus(bus, "Node")
        else:
            wiring.add_bus(bus, values=start.at(bus) if emt else {})
    for line in grid.lines:
        first, second = line.from_bus, line.to_bus
        values = {**series(voltage[first] - voltage[second], line.r, line.x), "b": line.b}
        label = f"line {first} {second}"
        if line.tap == 1:
            wiring.add("Line", "line", label, values, pinA=first, pinB=second)
            continue
        values = {"r": line.r, "x": line.x, "ratio": line.tap}
        wiring.add("Transformer", "line", label, values, pinA=first, pinB=second)
        for bus, tap in ((first, line.tap), (second, 1)) if line.b else ():
            charging = {"P": 0.0, "Q": -scenario.base_mva * line.b / 2 / tap**2}
            wiring.add("ImpedanceLoad", "load", f"charging {bus}", charging, pin=bus)
    for load in grid.loads:
        label, values = f"load {load.bus}", {"P": load.p_mw, "Q": load.q_mvar}
        if load.kind == "impedance":
            wiring.add("ImpedanceLoad", "load", label, values, pin=load.bus)
        else:
            wiring.add(
                "PowerLoad", "load", label, {**values, **start.lagged(load.bus)}, pin=load.bus
            )
    for source in grid.stiff:
        behind = series(1 - voltage[source.bus], source.r, source.x)
        wiring.add("StiffGrid", "stiff", f"grid {source.bus}", behind, pin=source.bus)
    wiring.add_load_steps(start.lagged)
    system = {**system_values(scenario), **({"dOmegaStart": start.point.d_omega} if emt else {})}
    return Circuit(system, start.frame, (*wiring.components,), (*wiring.connections,))


def compact_phasor(scenario: Scenario) -> Circuit:
    """With the network as one matrix between the sources and the constant-power loads."""
    start, buses = _Start(scenario), scenario.buses
    terminals = [start.converter(i, ("pinAtSource=true",)) for i in range(len(scenario.converters))]
    if scenario.grid.stiff:
        ideal = "final r=0", "final x=0"
        terminals.append(Component("Phasor.StiffGrid", "stiff", "stiff grid", {}, ideal))
    n_sources = len(terminals)
    lagged = {load.bus for load in scenario.grid.loads if load.kind == "power"}
    lagged.update(event.bus for event in scenario.events)
    nodes = np.array([i for i, bus in enumerate(buses) if bus in lagged], np.intp)
    load_buses, demand = [buses[i] for i in nodes], power_loads(scenario, scenario.levels[0])[nodes]
    connections: list[tuple[Port, Port]] = []
    for i, (bus, power) in enumerate(zip(load_buses, demand, strict=True), start=1):
        values = {"Q": power.imag, "PStart": power.real, **start.lagged(bus)}
        terminals.append(Component("Phasor.VariableLoad", f"load{i}", f"load {bus}", values))
        connections.append((("loads", f"y[{i}]"), (f"load{i}", "P")))
    connections += (((t.name, "pin"), ("network", f"pin[{i}]")) for i, t in enumerate(terminals, 1))
    hybrid = ac_network(scenario).hybrid_matrix(nodes)
    sizes = f"n={len(terminals)}", f"nSources={n_sources}"
    matrices = {"HReal": hybrid.real, "HImaginary": hybrid.imag}
    components = [*terminals, Component("Phasor.Network", "network", "network", matrices, sizes)]
    if load_buses:
        changes = [
            (event.at_s, np.array([event.add_load_mw * (bus == event.bus) for bus in load_buses]))
            for event in scenario.timed_events
        ]
        components.append(steps("loads", "each bus's load", demand.real, changes))
    return Circuit(system_values(scenario), start.frame, tuple(components), tuple(connections))
