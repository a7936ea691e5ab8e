"""The range of total load for which a steady state exists."""

import math
from collections.abc import Sequence

from pfdroop.scenario.converter import Converter
from pfdroop.scenario.network import Grid


def capacity(grid: Grid, converters: Sequence[Converter]) -> tuple[float, float]:
    """The sums of the lower and the upper limits in MW; unbounded if any source has none."""
    if grid.stiff or any(unit.controller == "droop" for unit in converters):
        return -math.inf, math.inf
    return (
        math.fsum(unit.p_min_mw for unit in converters),
        math.fsum(unit.p_max_mw for unit in converters),
    )


def lies_inside(load_mw: float, capacity_mw: tuple[float, float]) -> bool:
    """Whether a load is inside by more than rounding: 0.3 is not below 0.1 + 0.2."""
    low, high = capacity_mw
    return low < load_mw < high and not any(
        math.isclose(load_mw, end, rel_tol=1e-12, abs_tol=1e-9) for end in capacity_mw
    )


def describe_overload(load_mw: float, capacity_mw: tuple[float, float]) -> str:
    """A clause that sets a load against the end of the capacity that it reaches."""
    low, high = capacity_mw
    side, end, key = (
        ("below", high, "p_max_mw") if load_mw > (low + high) / 2 else ("above", low, "p_min_mw")
    )
    return (
        f"the total load of {load_mw:.12g} MW is not {side} "
        f"the converters' capacity of {end:.12g} MW (the sum of {key})"
    )
