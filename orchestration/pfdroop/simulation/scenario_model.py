"""A scenario as a Modelica model and the values of its parameters.

The model that a run uses holds the scenario's structure alone. All numbers are set on the FMU,
so a changed number needs no new build.
"""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined

from pfdroop.analysis.reduced import reduce_network, reduced_start
from pfdroop.arrays import Floats
from pfdroop.compiler.model import TOLERANCE, Model
from pfdroop.scenario import Controller, Scenario
from pfdroop.simulation.blocks import BLOCKS, CONVERTER_SIGNALS, controller_values
from pfdroop.simulation.runner import Values


@dataclass(frozen=True)
class _Structure:
    controllers: tuple[Controller, ...]
    stiff: bool
    shapes: tuple[tuple[str, tuple[int, ...]], ...]
    """Of the parameters that are arrays."""


def parameter_values(scenario: Scenario) -> Values:
    """Every parameter of the scenario's model, for a start in the steady state."""
    network = reduce_network(scenario)
    steps = [(e.at_s, e.add_load_mw * network.load_share[e.bus]) for e in scenario.events]
    times, heights = zip(*steps or [(0.0, 0 * network.base_load_mw)], strict=True)
    values: dict[str, float | Floats] = {
        "baseMVA": scenario.base_mva,
        "nominalFrequency": scenario.frequency_hz,
        "eventTime": np.array(times),
        "laplacian": network.laplacian,
        "baseLoad": network.base_load_mw,
        "eventLoad": np.array(heights),
    }
    start = reduced_start(scenario, network).T.tolist()
    for i, (unit, (angle, upper, lower)) in enumerate(zip(scenario.converters, start, strict=True)):
        own = {"SRated": unit.rating_mva, "thetaStart": angle}
        for key, value in (own | controller_values(unit, upper, lower)).items():
            values[f"unit{i + 1}_{key}"] = value
    return values


def output_columns(scenario: Scenario) -> dict[str, str]:
    """The FMU's variable for each column of the result but the time."""
    columns = {}
    for i, unit in enumerate(scenario.converters, start=1):
        for signal in CONVERTER_SIGNALS:
            columns[f"{unit.name}.{signal.column}"] = f"unit{i}_{signal.name}"
        # These are no outputs, because rumoca cannot refer to a redeclared block's own members.
        for state in BLOCKS[unit.controller].states:
            columns[f"{unit.name}.{state.column}"] = f"unit{i}.controller.{state.name}"
    return columns


def blank_model(scenario: Scenario, values: Values) -> Model:
    """The model that all scenarios of this structure share. Each of its parameters is 1."""
    return _blank_model(_structure(scenario, values))


def complete_model(scenario: Scenario) -> Model:
    """The model with the scenario's names and numbers, which runs as it is."""
    values = parameter_values(scenario)
    blank = Model(
        _identifier(scenario.name), "", scenario.name, scenario.stop_s, scenario.output_step_s
    )
    names = [unit.name for unit in scenario.converters]
    return _written(blank, _structure(scenario, values), names, values)


def _structure(scenario: Scenario, values: Values) -> _Structure:
    return _Structure(
        tuple(unit.controller for unit in scenario.converters),
        bool(scenario.grid.stiff),
        tuple((key, value.shape) for key, value in values.items() if isinstance(value, np.ndarray)),
    )


@lru_cache(maxsize=256)
def _blank_model(structure: _Structure) -> Model:
    names = [f"unit {i + 1}" for i in range(len(structure.controllers))]
    return _written(
        Model("Scenario", "", "A grid whose numbers are yet to be set"), structure, names, {}
    )


def _written(model: Model, structure: _Structure, names: Sequence[str], values: Values) -> Model:
    shapes = dict(structure.shapes)
    text = (
        _templates()
        .get_template("reduced.mo.jinja")
        .render(
            vars(model),
            tolerance=TOLERANCE,
            stiff=structure.stiff,
            signals=CONVERTER_SIGNALS,
            n_events=shapes["eventTime"][0],
            units=[
                {"id": f"unit{i}", "name": name, "block": BLOCKS[kind]}
                for i, (name, kind) in enumerate(zip(names, structure.controllers, strict=True), 1)
            ],
            shape=lambda key: list(shapes[key]) if key in shapes else "",
            literal=lambda key: _literal(values[key] if values else np.ones(shapes.get(key, ()))),
        )
    )
    return replace(model, text=text)


@cache
def _templates() -> Environment:
    environment = Environment(
        loader=PackageLoader("pfdroop.simulation"),
        undefined=StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters["string_literal"] = _string_literal
    return environment


def _literal(value: float | Floats) -> str:
    return repr(np.asarray(value, float).tolist()).replace("[", "{").replace("]", "}")


def _string_literal(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


def _identifier(name: str) -> str:
    """A name that Modelica, C and every file system take, and that no library class has."""
    letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    return "_".join(["Scenario", *re.findall("[A-Za-z0-9]+", letters)])[:48]
