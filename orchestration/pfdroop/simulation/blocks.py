"""How a scenario's converters appear in Modelica: their parameters and their result columns."""

from dataclasses import dataclass

from pfdroop.scenario import Controller, Converter


@dataclass(frozen=True)
class Signal:
    """A variable of a converter or its controller that becomes a column of the result."""

    column: str
    name: str
    type: str
    meaning: str


@dataclass(frozen=True)
class Block:
    """A class in `PFDroop.Controls`."""

    name: str
    parameters: dict[str, tuple[str, str]]
    """The type and the meaning of each."""
    states: tuple[Signal, ...] = ()
    """The upper and the lower limiter's."""


CONVERTER_SIGNALS = (
    Signal("p_mw", "P", "ActivePower", "active power delivered"),
    Signal("f_hz", "f", "Frequency", "frequency"),
)

_MULTIPLIERS = (
    Signal("lambda_upper", "lambdaU", "Multiplier", "multiplier of the upper limit"),
    Signal("lambda_lower", "lambdaL", "Multiplier", "multiplier of the lower limit"),
)
_INTEGRATORS = (
    Signal("x_upper", "xU", "PerUnit", "integrator of the upper limiter"),
    Signal("x_lower", "xL", "PerUnit", "integrator of the lower limiter"),
)
_DROOP = {
    "PSet": ("PerUnit", "power at nominal frequency, on its rating"),
    "droop": ("PerUnit", "droop, on its rating"),
}
_LIMITS = {
    "PMin": ("PerUnit", "lower power limit, on its rating"),
    "PMax": ("PerUnit", "upper power limit, on its rating"),
}


def _limiting(name: str, states: tuple[Signal, ...], **gains: tuple[str, str]) -> Block:
    starts = {f"{s.name}Start": (s.type, f"start value of the {s.meaning}") for s in states}
    return Block(name, {**_DROOP, **_LIMITS, **gains, **starts}, states)


BLOCKS: dict[Controller, Block] = {
    "projection-free": _limiting(
        "ProjectionFree",
        _MULTIPLIERS,
        k=("IntegralGain", "gain of the limiter"),
        rho=("Time", "time constant of the multipliers"),
    ),
    "projection-based": _limiting(
        "ProjectionBased",
        _MULTIPLIERS,
        k=("IntegralGain", "integral gain of the limiter"),
        kP=("AngularFrequency", "proportional gain of the limiter"),
    ),
    "regfm-a1": _limiting(
        "REGFM_A1",
        _INTEGRATORS,
        kppmax=("PerUnit", "proportional gain of the limiters"),
        kipmax=("Rate", "integral gain of the limiters"),
    ),
    "droop": Block("Droop", _DROOP),
}


def controller_values(unit: Converter, upper: float, lower: float) -> dict[str, float]:
    """The parameters of a unit's block, given the start values of its limiter states."""
    block = BLOCKS[unit.controller]
    values = {"PSet": unit.p_set_mw / unit.rating_mva, "droop": unit.droop, **unit.gains}
    if block.states:
        values["PMin"] = unit.p_min_mw / unit.rating_mva
        values["PMax"] = unit.p_max_mw / unit.rating_mva
        values[f"{block.states[0].name}Start"] = upper
        values[f"{block.states[1].name}Start"] = lower
    return values
