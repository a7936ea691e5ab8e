"""A scenario as a Modelica model whose numbers are all parameters of its FMU.

The model that a run uses holds the scenario's structure alone, so a changed number or name needs
no new build.
"""

from dataclasses import replace

import numpy as np

from pfdroop.arrays import Floats
from pfdroop.compiler.model import TOLERANCE, Model, Source
from pfdroop.errors import InputError
from pfdroop.scenario import Scenario
from pfdroop.simulation.circuits import compact_circuit
from pfdroop.simulation.circuits.circuit import Circuit, Values, frame_speed
from pfdroop.simulation.circuits.variables import BLOCKS, SIGNALS, VARIABLES
from pfdroop.simulation.modelica_text import class_name, render

MOST_CONVERTERS = {"reduced": 200, "phasor": 100, "emt": 100}
"""A model's size, and so the time to compile it, grows with the square of their number."""

_blank_models: dict[object, Model] = {}


def prepared(scenario: Scenario, *, plant: bool = False) -> tuple[Model, Values]:
    """The model that all scenarios of this structure share, and this one's parameters for it.

    In the model's text each parameter is 1, so one that failed to be set would show at once.
    With `plant`, the controllers are left out, and their signals are inputs and outputs.
    """
    circuit = _circuit(scenario, plant)
    values: dict[str, float | Floats] = {f"system_{k}": v for k, v in circuit.system.items()}
    for part in circuit.components:
        for key, value in (*part.values.items(), *part.controller_values.items()):
            values[f"{part.name}_{key}"] = value
    parts = tuple((p.kind, p.name, p.structural, p.controller) for p in circuit.components)
    structure = parts, circuit.frame, circuit.connections
    if structure not in _blank_models:
        model = Model("Scenario", description="A grid whose numbers are yet to be set")
        _blank_models[structure] = _written(model, scenario, _blanked(circuit))
    return _blank_models[structure], values


def complete_model(scenario: Scenario, *, plant: bool = False) -> Model:
    """The model with the scenario's names and numbers, which runs as it is."""
    if not plant:
        scenario.refuse_fmus("one model")
    name = class_name(scenario.name) + "_grid" * plant
    model = Model(name, (), scenario.name, scenario.stop_s, scenario.output_step_s)
    return _written(model, scenario, _circuit(scenario, plant))


def output_columns(scenario: Scenario) -> dict[str, str]:
    """The FMU's variable for each column of the result but the time."""
    columns = {}
    for i, unit in enumerate(scenario.converters, start=1):
        for signal, suffix in SIGNALS[scenario.model].items():
            columns[f"{unit.name}.{suffix}"] = f"unit{i}_{signal}"
        # These are no outputs, because rumoca cannot refer to a redeclared block's own members.
        for state, suffix in () if unit.fmu else BLOCKS[unit.controller].states:
            columns[f"{unit.name}.{suffix}"] = f"unit{i}.controller.{state}"
    return columns


def _circuit(scenario: Scenario, plant: bool) -> Circuit:
    if (count := len(scenario.converters)) > (most := MOST_CONVERTERS[scenario.model]):
        raise InputError(
            f"{scenario.name}: {count:,} converters can be analysed, but the {scenario.model} "
            f"model simulates at most {most}. Merge nearby units."
        )
    circuit = compact_circuit(scenario)
    if not plant:
        return circuit
    components = (
        replace(part, controller="External", controller_values={}) if part.controller else part
        for part in circuit.components
    )
    return replace(circuit, components=tuple(components))


def _blanked(circuit: Circuit) -> Circuit:
    def ones(values: Values) -> Values:
        return {key: np.ones_like(value) for key, value in values.items()}

    components = (
        replace(p, label=p.name, values=ones(p.values), controller_values=ones(p.controller_values))
        for p in circuit.components
    )
    return replace(circuit, system=ones(circuit.system), components=tuple(components))


def _written(model: Model, scenario: Scenario, circuit: Circuit) -> Model:
    converters = [part.name for part in circuit.components if part.controller]
    text = render(
        "scenario.mo",
        model=model,
        circuit=circuit,
        frame_speed=frame_speed(circuit.frame, converters),
        signals=SIGNALS[scenario.model],
        variables=VARIABLES,
        tolerance=TOLERANCE,
    )
    return replace(model, sources=(Source(f"{model.name}.mo", text),))
