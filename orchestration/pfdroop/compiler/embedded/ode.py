"""A model in explicit form: every variable as an expression of the known ones."""

from dataclasses import dataclass
from functools import cached_property

import casadi as ca


@dataclass(frozen=True)
class Variable:
    """A scalar that the FMU shows. `value` is a symbol where it is known, else its expression."""

    name: str
    value: ca.SX
    description: str | None = None
    unit: str | None = None
    start: float | None = None
    nominal: float | None = None


@dataclass(frozen=True)
class Switch:
    """A relation that keeps its truth value, `symbol`, between events."""

    symbol: ca.SX
    trigger: ca.SX
    """For a state event what is positive while it holds; for a time event the time."""


@dataclass(frozen=True)
class Assertion:
    """A condition under which the model is invalid."""

    violated: ca.SX
    message: str


@dataclass(frozen=True)
class Ode:
    """The variables by role, with the events and assertions."""

    time: Variable
    parameters: list[Variable]
    inputs: list[Variable]
    states: list[Variable]
    derivatives: list[Variable]
    outputs: list[Variable]
    locals: list[Variable]
    start: list[ca.SX]
    switches: list[Switch]
    timers: list[Switch]
    assertions: list[Assertion]

    @property
    def groups(self) -> dict[str, list[Variable]]:
        """The variables in the order of their value references."""
        return {
            "time": [self.time],
            "parameter": self.parameters,
            "input": self.inputs,
            "state": self.states,
            "derivative": self.derivatives,
            "output": self.outputs,
            "local": self.locals,
        }

    @property
    def references(self) -> dict[str, range]:
        """The value references of each group."""
        ranges, first = {}, 0
        for role, group in self.groups.items():
            ranges[role] = range(first, first + len(group))
            first += len(group)
        return ranges

    @cached_property
    def tunable(self) -> set[str]:
        """The names of the parameters that matter after the start."""
        moving = values_of(self.derivatives, self.outputs, self.locals)
        triggers = column([switch.trigger for switch in self.switches + self.timers])
        used = {symbol.name() for symbol in ca.symvar(ca.vertcat(moving, triggers))}
        return used & {parameter.name for parameter in self.parameters}


def column(values: list[ca.SX]) -> ca.SX:
    """A dense column vector, also of no values."""
    return ca.densify(ca.vcat([ca.SX(0, 1), *values]))


def values_of(*groups: list[Variable]) -> ca.SX:
    """The values of some variables as one column."""
    return column([variable.value for group in groups for variable in group])
