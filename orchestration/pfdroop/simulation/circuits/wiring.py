"""A grid with one component for each bus, line and load, as a user would draw it."""

from collections import defaultdict
from collections.abc import Callable

import numpy as np

from pfdroop.scenario import Bus, Scenario
from pfdroop.simulation.circuits.circuit import Component, Port, Values
from pfdroop.simulation.circuits.parts import steps


class Wiring:
    """Collects the components of one package of the library, and connects them to buses."""

    def __init__(self, scenario: Scenario, package: str) -> None:
        self.components: list[Component] = []
        self.connections: list[tuple[Port, Port]] = []
        self._scenario, self._package = scenario, package
        self._nodes = {bus: (f"bus{i}", "pin") for i, bus in enumerate(scenario.buses, start=1)}
        self._counts: dict[str, int] = defaultdict(int)

    def attach(self, component: Component, **pins: Bus) -> None:
        """Add a component, with each named pin at a bus."""
        self.components.append(component)
        self.connections += (((component.name, pin), self._nodes[bus]) for pin, bus in pins.items())

    def add(self, kind: str, stem: str, label: str, values: Values, **pins: Bus) -> str:
        """Attach a class of the package under a numbered name, and return that."""
        self._counts[stem] += 1
        name = f"{stem}{self._counts[stem]}"
        self.attach(Component(f"{self._package}.{kind}", name, label, values), **pins)
        return name

    def add_bus(self, bus: Bus, kind: str = "Bus", values: Values | None = None) -> None:
        """Add the component that everything at `bus` is connected to."""
        name, _ = self._nodes[bus]
        self.attach(Component(f"{self._package}.{kind}", name, f"bus {bus}", values or {}))

    def add_load_steps(self, values_at: Callable[[Bus], Values]) -> None:
        """Give each bus that has events a variable load, and its signal."""
        changes = defaultdict(list)
        for event in self._scenario.timed_events:
            changes[event.bus].append((event.at_s, np.array([event.add_load_mw])))
        for i, (bus, own) in enumerate(changes.items(), start=1):
            load = self.add("VariableLoad", "stepLoad", f"step load {bus}", values_at(bus), pin=bus)
            self.attach(steps(f"steps{i}", f"steps {bus}", np.zeros(1), own))
            self.connections.append(((f"steps{i}", "y[1]"), (load, "P")))
