"""A scenario in `PFDroop.Reduced`, in its steady state."""

from pfdroop.analysis.reduced import reduce_network, reduced_state, shifter_loads
from pfdroop.scenario import Scenario
from pfdroop.simulation.circuits.circuit import Circuit, Component, Frame
from pfdroop.simulation.circuits.parts import converter, steps, system_values
from pfdroop.simulation.circuits.wiring import Wiring


def compact(scenario: Scenario) -> Circuit:
    """With the network, coupling reactances included, as one Kron-reduced matrix."""
    network, first = reduce_network(scenario), scenario.levels[0]
    start = reduced_state(scenario, network, first).T.tolist()
    # Without `final`, omc would see an algebraic loop through the coupling reactances.
    terminals = [
        converter(
            "Reduced.Converter", i, unit, states, {"thetaStart": angle}, ("final xCoupling=0",)
        )
        for i, (unit, (angle, *states)) in enumerate(zip(scenario.converters, start, strict=True))
    ]
    if scenario.grid.stiff:
        terminals.append(Component("Reduced.StiffGrid", "stiff", "stiff grid", {}, ("final x=0",)))
    changes = [(e.at_s, e.add_load_mw * network.load_share[e.bus]) for e in scenario.timed_events]
    size = (f"n={len(terminals)}",)
    return Circuit(
        system_values(scenario),
        "nominal" if scenario.grid.stiff else "first",
        (
            *terminals,
            Component("Reduced.Network", "network", "network", {"L": network.laplacian}, size),
            steps("loads", "each terminal's load", network.shares(first), changes),
        ),
        (
            *(((t.name, "pin"), ("network", f"pin[{i}]")) for i, t in enumerate(terminals, 1)),
            (("loads", "y"), ("network", "PLoad")),
        ),
    )


def drawn(scenario: Scenario) -> Circuit:
    """With one component for each entry of the scenario."""
    wiring, grid = Wiring(scenario, "Reduced"), scenario.grid
    start = reduced_state(scenario, reduce_network(scenario), scenario.levels[0]).T.tolist()
    for i, (unit, (angle, *states)) in enumerate(zip(scenario.converters, start, strict=True)):
        values = {"xCoupling": unit.x_coupling, "thetaStart": angle}
        wiring.attach(converter("Reduced.Converter", i, unit, states, values), pin=unit.bus)
    for bus in scenario.buses:
        wiring.add_bus(bus)
    for line in grid.lines:
        label = f"line {line.from_bus} {line.to_bus}"
        values = {"x": line.x * line.tap}
        wiring.add("Line", "line", label, values, pinA=line.from_bus, pinB=line.to_bus)
    for bus, load_mw in shifter_loads(scenario):
        wiring.add("Load", "load", f"shift {bus}", {"P": load_mw}, pin=bus)
    for load in grid.loads:
        wiring.add("Load", "load", f"load {load.bus}", {"P": load.p_mw}, pin=load.bus)
    for source in grid.stiff:
        wiring.add("StiffGrid", "stiff", f"grid {source.bus}", {"x": source.x}, pin=source.bus)
    wiring.add_load_steps(lambda _: {})
    frame: Frame = "nominal" if grid.stiff else "first"
    return Circuit(system_values(scenario), frame, (*wiring.components,), (*wiring.connections,))
