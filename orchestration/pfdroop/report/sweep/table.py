"""`sweep.csv`."""

import csv
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pfdroop.report.table_file import as_text

MEASURES = {
    "final_f_hz": ("Final frequency", "Hz"),
    "predicted_f_hz": ("Predicted frequency", "Hz"),
    "min_f_hz": ("Lowest frequency", "Hz"),
    "max_f_hz": ("Highest frequency", "Hz"),
    "rocof_hz_per_s": ("Rate of change of frequency", "Hz/s"),
    "peak_past_limit_mw": ("Peak past a limit", "MW"),
    "energy_past_limit_mj": ("Energy past a limit", "MJ"),
    "settling_s": ("Settling time", "s"),
    "local_rate": ("Local rate", "/s"),
    "power_rate": ("Local rate in the powers", "/s"),
}
"""The columns of numbers, with their titles and units."""


def sweep_table(
    keys: Sequence[str],
    values_at: Callable[[int], Sequence[float | str]],
    rows: Iterable[Mapping[str, Any]],
    count: int,
) -> pd.DataFrame:
    """From the rows of the points 1 to `count`. A measure that a row lacks is NaN."""
    numbers, settled = np.empty((count, len(MEASURES))), np.zeros(count, bool)
    statuses, warnings = [], []
    for i, row in enumerate(rows):
        numbers[i] = [math.nan if (value := row.get(key)) is None else value for key in MEASURES]
        settled[i] = row.get("settled", False)
        statuses.append(row["status"])
        warnings.append(row.get("warnings", ""))
    points = range(1, count + 1)
    varied = dict(zip(keys, zip(*map(values_at, points), strict=True), strict=True))
    measures = dict(zip(MEASURES, numbers.T, strict=True))
    outcomes = {"status": statuses, "settled": settled, **measures, "warnings": warnings}
    return pd.DataFrame({"point": points, **varied, **outcomes})


def write_sweep_csv(table: pd.DataFrame, path: Path) -> None:
    """In UTF-8 with 12 significant digits. What a row lacks is empty."""
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(map(as_text, table.columns))
        writer.writerows(map(_cell, row) for row in table.itertuples(index=False, name=None))


def _cell(value: object) -> str:
    if isinstance(value, str):
        return as_text(value)
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:z.12g}"
    return str(value).lower()
