"""Components of the Modelica library with their values and connections, as plain data."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from pfdroop.arrays import Floats

Values = Mapping[str, float | Floats]
"""Real parameters by name."""

Frame = Literal["nominal", "first", "mean"]
"""What the angle reference turns with: the nominal frequency, or that of converters."""

Port = tuple[str, str]
"""A component's name, and a connector of it."""


@dataclass(frozen=True)
class Component:
    """One instance of a library class."""

    kind: str
    """The class's name below `PFDroop`."""
    name: str
    """An identifier that follows from the scenario's structure alone."""
    label: str
    """What the user calls it."""
    values: Values = field(default_factory=dict)
    structural: tuple[str, ...] = ()
    """Modifiers that are fixed at compile time, as Modelica text."""
    controller: str | None = None
    """For a converter, its block's name in `PFDroop.Controls`."""
    controller_values: Values = field(default_factory=dict)


@dataclass(frozen=True)
class Circuit:
    """A whole grid. The converters come first, in the scenario's order."""

    system: Values
    frame: Frame
    components: tuple[Component, ...]
    connections: tuple[tuple[Port, Port], ...]


def frame_speed(frame: Frame, converters: list[str]) -> str:
    """The Modelica expression for `system.dOmegaFrame`, given the converters' names."""
    if frame == "mean":
        weighted = " + ".join(f"{name}.SRated*{name}.dOmega" for name in converters)
        return f"({weighted})/({' + '.join(f'{name}.SRated' for name in converters)})"
    return f"{converters[0]}.dOmega" if frame == "first" else "0"
