"""What the plots of a run show, whichever library draws them."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from pfdroop.arrays import Floats
from pfdroop.report.colours import NEUTRAL, converter_colour
from pfdroop.report.summary import Summary
from pfdroop.report.thinning import extreme_rows, points_per_curve

FEW_CONVERTERS = 8


@dataclass(frozen=True)
class Curve:
    """One line. A NaN among the values leaves a gap."""

    label: str
    converter: int | None  # its position in the scenario; None for the whole system
    colour: str
    dashed: bool
    time_s: Floats
    values: Floats
    on_request: bool = False  # left out of the overview, which it would clutter


@dataclass(frozen=True)
class Guides:
    """Lines to read the curves against, and a few words that explain a panel's dashes."""

    key: str = ""
    lines: Sequence[Curve] = ()


def _limits(curves: Sequence[Curve], summary: Summary) -> Guides:
    """Each unit's limits: grey where units share one, and among many units only those reached."""
    converters = summary["converters"]
    few = len(converters) <= FEW_CONVERTERS
    owners = Counter(limit for unit in converters for limit in (unit["p_min_mw"], unit["p_max_mw"]))
    span = np.array([0.0, summary["stop_s"]])
    lines = []
    for curve, unit in zip(curves, converters, strict=True):
        margin = 1e-3 * unit["rating_mva"]
        for side, limit, reached in (
            ("upper", unit["p_max_mw"], curve.values.max() >= unit["p_max_mw"] - margin),
            ("lower", unit["p_min_mw"], curve.values.min() <= unit["p_min_mw"] + margin),
        ):
            colour = curve.colour if owners[limit] == 1 else NEUTRAL
            label, values = f"{curve.label}, {side} limit", np.full(2, float(limit))
            lines.append(
                Curve(label, curve.converter, colour, True, span, values, not (few or reached))
            )
    key = "dashed: limits" if few else "dashed: limits reached"
    shared = any(line.colour == NEUTRAL and not line.on_request for line in lines)
    return Guides(f"{key}, grey if shared" if shared else key, lines)


def _predictions(_: Sequence[Curve], summary: Summary) -> Guides:
    """The steady frequency of every level that has one."""
    points = [
        point
        for level in summary["levels"]
        if (predicted := level["predicted"]) is not None
        for point in (
            (level["start_s"], predicted["f_hz"]),
            (level["end_s"], predicted["f_hz"]),
            (level["end_s"], np.nan),
        )
    ]
    if not points:
        return Guides()
    time_s, values = np.array(points, dtype=float).T
    line = Curve("predicted", None, NEUTRAL, True, time_s, values)
    return Guides("dashed: predicted steady state", [line])


def _sides(_: Sequence[Curve], __: Summary) -> Guides:
    return Guides("solid: upper limit, dashed: lower")


@dataclass(frozen=True)
class Quantity:
    """A kind of panel. It is drawn when the table has a column `<converter>.<signal>`."""

    name: str
    unit: str
    signals: tuple[str, ...]  # one, or the pair for the upper and the lower limit
    least_span: float = 0.0  # of the axis, so that rounding noise does not fill it
    guides: Callable[[Sequence[Curve], Summary], Guides] = lambda curves, summary: Guides()

    @property
    def title(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name


QUANTITIES = (
    Quantity("Power", "MW", ("p_mw",), 1e-5, _limits),
    Quantity("Frequency", "Hz", ("f_hz",), 0.01, _predictions),
    Quantity("Reactive power", "Mvar", ("q_mvar",), 1e-5),
    Quantity("Voltage", "pu", ("v_pu",), 1e-3),
    Quantity("Current", "pu", ("i_pu",), 1e-3),
    Quantity("Multiplier", "", ("lambda_upper", "lambda_lower"), 1e-3, _sides),
    Quantity("REGFM_A1 integrator", "pu", ("x_upper", "x_lower"), 1e-4, _sides),
)


@dataclass(frozen=True)
class Panel:
    """One plot against time."""

    quantity: Quantity
    curves: Sequence[Curve]
    guides: Guides

    def least_range(self) -> tuple[float, float] | None:
        """What the vertical axis must cover if the curves are flat; None if they are not."""
        low = min(float(curve.values.min()) for curve in self.curves)
        high = max(float(curve.values.max()) for curve in self.curves)
        margin = (self.quantity.least_span - (high - low)) / 2
        return (low - margin, high + margin) if margin > 0 else None


def run_panels(table: pd.DataFrame, summary: Summary) -> list[Panel]:
    """The panels of a run, top to bottom. Long curves are thinned to their extremes."""
    time_s = table["time_s"].to_numpy(dtype=float)
    points = points_per_curve(len(table.columns) - 1)
    panels = []
    for quantity in QUANTITIES:
        curves = []
        for index, converter in enumerate(summary["converters"]):
            for signal, (suffix, dashed) in _styles(quantity).items():
                if (column := f"{converter['name']}.{signal}") in table.columns:
                    values = table[column].to_numpy(dtype=float)
                    rows = extreme_rows(values, points)
                    label, colour = converter["name"] + suffix, converter_colour(index)
                    curves.append(Curve(label, index, colour, dashed, time_s[rows], values[rows]))
        if curves:
            panels.append(Panel(quantity, curves, quantity.guides(curves, summary)))
    return panels


def _styles(quantity: Quantity) -> Mapping[str, tuple[str, bool]]:
    """For each signal, the end of its label and whether it is dashed."""
    if len(quantity.signals) == 1:
        return {quantity.signals[0]: ("", False)}
    upper, lower = quantity.signals
    return {upper: (", upper", False), lower: (", lower", True)}
