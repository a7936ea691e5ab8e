"""The contents of `summary.json`, which every report of a run is made from."""

from typing import Literal, TypedDict

Limit = Literal["upper", "lower"]


class CompilerSummary(TypedDict):
    """The Modelica compiler that made the FMU."""

    name: str
    version: str


class Coupling(TypedDict):
    """The communication step of a co-simulation, and an estimate of the error that it causes."""

    step_s: float
    error_mw: float


class ConverterSummary(TypedDict):
    """One converter, as the scenario gives it."""

    name: str
    controller: str
    rating_mva: float
    p_min_mw: float
    p_max_mw: float


class Prediction(TypedDict):
    """The steady state of a load level. Powers are keyed by converter name."""

    f_hz: float
    p_mw: dict[str, float]


class LevelSummary(TypedDict):
    """A span of constant load. `f_hz`, `p_mw` and `limited` are the state at its end."""

    start_s: float
    end_s: float  # may equal start_s
    load_mw: float
    f_hz: float  # the rating-weighted mean of the units' frequencies
    p_mw: dict[str, float]
    limited: dict[str, Limit]  # only the limited units
    predicted: Prediction | None  # None in an overload, which has no steady state
    peak_past_limit_mw: float
    energy_past_limit_mj: float
    settling_s: float | None  # None if not settled by end_s, or if nothing is predicted
    current_limited: dict[str, list[float]]  # the first and last time, for units whose limit acted


class CheckItem(TypedDict):
    """The worst difference in one comparison. `difference` and `tolerance` are in `unit`."""

    name: str
    difference: float
    tolerance: float
    unit: str
    where: str
    passed: bool


class CheckSummary(TypedDict):
    """The comparison of a run with the reference and with the predicted steady states."""

    passed: bool
    items: list[CheckItem]
    notes: list[str]


class Summary(TypedDict):
    """One run."""

    format: int
    pfdroop: str
    scenario: str
    model: str
    compiler: CompilerSummary
    cosimulation: Coupling | None  # None if the grid ran as one model
    frequency_hz: float
    stop_s: float
    rows: int
    converters: list[ConverterSummary]
    levels: list[LevelSummary]
    check: CheckSummary | None  # None if the check was skipped
    warnings: list[str]
