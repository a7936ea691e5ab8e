"""What is measured in a span, and the criteria that several tests share."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from pfdroop.arrays import Floats
from pfdroop.report.conformance import Criterion
from pfdroop.studies.conformance.bench import ROW_S, Span

ACCURACY = 0.01
BAND = 0.02
SETTLING_S = 5.0

_LAST_S = 1.0


def at_most(name: str, value: float, limit: float, unit: str, reason: str) -> Criterion:
    """A value that is not finite was never reached, and fails."""
    return _criterion(name, value, "at most", limit, unit, reason, value <= limit)


def at_least(name: str, value: float, limit: float, unit: str, reason: str) -> Criterion:
    """The same with a lower bound."""
    return _criterion(name, value, "at least", limit, unit, reason, value >= limit)


def observed(name: str, value: float, unit: str, reason: str) -> Criterion:
    """A value that is shown, and not judged."""
    return _criterion(name, value, None, None, unit, reason, None)


def _criterion(
    name: str,
    value: float,
    bound: str | None,
    limit: float | None,
    unit: str,
    reason: str,
    passed: bool | None,
) -> Criterion:
    return {
        "name": name,
        "value": float(value) if math.isfinite(value) else None,
        "bound": bound,
        "limit": limit,
        "unit": unit,
        "passed": None if passed is None else bool(passed),
        "reason": reason,
    }


def last_second(values: Floats) -> Floats:
    """Of a span's rows."""
    return values[-round(_LAST_S / ROW_S) :]


def final_error(spans: Iterable[Span]) -> float:
    """The largest distance from the expected power in any span's last second."""
    return max(float(abs(last_second(span.power) - span.stage.power).max()) for span in spans)


def time_to_band(error: Floats, band: float) -> float:
    """From a span's start until the error stays in the band. Its last second must be inside."""
    if abs(last_second(error)).max() > band:
        return math.inf
    outside = np.flatnonzero(abs(error) > band)
    return float(round((outside[-1] + 1) * ROW_S, 9)) if len(outside) else 0.0


def settling_s(spans: Iterable[Span]) -> float:
    """The longest time that a span's power takes to stay within `BAND` of the expected one."""
    return max(time_to_band(span.power - span.stage.power, BAND) for span in spans)


def settles(name: str, spans: Iterable[Span]) -> Criterion:
    """Slow or poorly damped units fail this."""
    reason = (
        f"The power must stay within {BAND:g} pu of its steady value early enough to leave the "
        "rest to slower reserves. A lasting oscillation never does."
    )
    return at_most(name, settling_s(spans), SETTLING_S, "s", reason)


def rides_through(spans: Sequence[Span]) -> list[Criterion]:
    """For a disturbance of the grid: the unit stays in step, and comes to rest."""
    return [
        at_most(
            "Largest angle to the grid",
            max(abs(span.angle_deg).max() for span in spans),
            90,
            "deg",
            "Near 90 degrees more angle stops giving more power, so the unit may slip a pole.",
        ),
        settles("Settling time", spans[1:]),
        observed(
            "Largest power",
            max(abs(span.power).max() for span in spans),
            "pu",
            "The bench has no current limit. A real converter may be unable to deliver this.",
        ),
    ]
