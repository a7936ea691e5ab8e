"""A `[[converter]]` entry: a grid-forming unit and its controller."""

from collections.abc import Iterator
from typing import Literal, Self

from pydantic import model_validator

from pfdroop.scenario.fields import BusLabel, Entry, Name, NotNegative, Number, Positive
from pfdroop.scenario.problems import Problem, refuse, shown

Controller = Literal["projection-free", "projection-based", "regfm-a1", "droop"]


class InnerLoops(Entry):
    """What the EMT model knows of a converter, per unit on its rating. Integral gains are per s."""

    filter_r: NotNegative = 0.0005
    filter_x: Positive = 0.0314
    filter_b: Positive = 0.1885
    voltage_kp: Positive = 1.04
    voltage_ki: Positive = 2.322
    current_kp: Positive = 0.3694
    current_ki: Positive = 0.595
    magnitude_kp: NotNegative = 0.001
    magnitude_ki: Positive = 0.5
    virtual_r: NotNegative = 0.05
    virtual_x: NotNegative = 0.1
    i_max_pu: Positive = 1.2


class Converter(Entry):
    """A grid-forming unit. Its droop, gains and coupling reactance are on its own rating.

    Gains that its controller does not use may be present, and have no effect.
    """

    name: Name
    bus: BusLabel
    rating_mva: Positive
    p_set_mw: Number
    p_min_mw: Number
    p_max_mw: Number
    droop: Positive
    controller: Controller = "projection-free"
    k: Positive | None = None
    rho_s: Positive | None = None
    k_p: NotNegative | None = None
    kppmax: NotNegative = 0.01
    kipmax: Positive = 0.1
    x_coupling: NotNegative = 0.0
    v_set_pu: Positive = 1.0
    q_droop: NotNegative = 0.05
    power_filter_rad_s: Positive = 31.4
    emt: InnerLoops = InnerLoops()

    @property
    def gains(self) -> dict[str, float]:
        """The gains that the controller uses, under their names in the Modelica library."""
        match self.controller:
            case "projection-free":
                return {"k": self._given("k"), "rho": self._given("rho_s")}
            case "projection-based":
                k = self._given("k")
                return {"k": k, "kP": k * self._given("rho_s") if self.k_p is None else self.k_p}
            case "regfm-a1":
                return {"kppmax": self.kppmax, "kipmax": self.kipmax}
            case "droop":
                return {}

    def _given(self, key: str) -> float:
        """A gain that validation has required, unless `model_copy` went round it."""
        gain: float | None = getattr(self, key)
        if gain is None:
            raise ValueError(f"The {self.controller} converter {shown(self.name)} has no {key}.")
        return gain

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        refuse(self._problems())
        return self

    def _problems(self) -> Iterator[Problem]:
        if self.p_min_mw >= self.p_max_mw:
            yield Problem(
                (),
                f"p_min_mw = {shown(self.p_min_mw)} must be below "
                f"p_max_mw = {shown(self.p_max_mw)}. Swap or correct the limits.",
            )
        needs = f"the {self.controller} controller needs"
        if self.controller in ("projection-free", "projection-based") and self.k is None:
            yield Problem((), f"{needs} the key k. Add it, for example k = 40.95.")
        if self.controller == "projection-free" and self.rho_s is None:
            yield Problem((), f"{needs} the key rho_s. Add it, for example rho_s = 1.02.")
        if self.controller == "projection-based" and self.rho_s is None and self.k_p is None:
            yield Problem((), f"{needs} the key k_p or rho_s. Add one, for example rho_s = 1.02.")
