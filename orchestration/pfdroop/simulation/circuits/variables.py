"""The library's variables that a scenario's FMU offers: types, meanings and result columns."""

from dataclasses import dataclass

from pfdroop.scenario import Controller


@dataclass(frozen=True)
class Block:
    """A class in `PFDroop.Controls`."""

    name: str
    states: tuple[tuple[str, str], ...] = ()
    """The upper and the lower limiter's variable, each with its column's suffix."""


_MULTIPLIERS = (("lambdaU", "lambda_upper"), ("lambdaL", "lambda_lower"))

BLOCKS: dict[Controller, Block] = {
    "projection-free": Block("ProjectionFree", _MULTIPLIERS),
    "projection-based": Block("ProjectionBased", _MULTIPLIERS),
    "regfm-a1": Block("REGFM_A1", (("xU", "x_upper"), ("xL", "x_lower"))),
    "droop": Block("Droop"),
}

SIGNALS = {"reduced": {"P": "p_mw", "f": "f_hz"}}
"""For each model, the converter's variables that are outputs, with their columns' suffixes."""

VARIABLES = {
    "P": ("ActivePower", "active power"),
    "f": ("Frequency", "frequency"),
    "SBase": ("ApparentPower", "base of the network's per-unit values"),
    "fNominal": ("Frequency", "nominal frequency"),
    "SRated": ("ApparentPower", "rating"),
    "thetaStart": ("Angle", "start angle"),
    "PSet": ("PerUnit", "power at nominal frequency, on its rating"),
    "droop": ("PerUnit", "droop, on its rating"),
    "PMin": ("PerUnit", "lower power limit, on its rating"),
    "PMax": ("PerUnit", "upper power limit, on its rating"),
    "k": ("IntegralGain", "integral gain of the limiter"),
    "rho": ("Time", "time constant of the multipliers"),
    "kP": ("AngularFrequency", "proportional gain of the limiter"),
    "kppmax": ("PerUnit", "proportional gain of the limiters"),
    "kipmax": ("Rate", "integral gain of the limiters"),
    "lambdaUStart": ("Multiplier", "start value of the upper limit's multiplier"),
    "lambdaLStart": ("Multiplier", "start value of the lower limit's multiplier"),
    "xUStart": ("PerUnit", "start value of the upper limiter's integrator"),
    "xLStart": ("PerUnit", "start value of the lower limiter's integrator"),
    "L": ("PerUnit", "susceptances between the terminals, after Kron reduction"),
    "offset": ("ActivePower", "load before any step"),
    "stepTime": ("Time", "time of each step"),
    "height": ("ActivePower", "load that each step adds"),
}
"""The type in `PFDroop.Types`, and the meaning."""
