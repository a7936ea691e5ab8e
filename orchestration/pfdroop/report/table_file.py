"""A table of numbers as a CSV file."""

import csv
from pathlib import Path

import pandas as pd

_ROWS_AT_ONCE = 10_000


def write_csv(table: pd.DataFrame, path: Path) -> None:
    """Write UTF-8 with 12 significant digits, several times faster than pandas does."""
    values = table.to_numpy()
    line = ",".join(["%.12g"] * values.shape[1]) + "\n"
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerow(table.columns)
        for first in range(0, len(values), _ROWS_AT_ONCE):
            rows = values[first : first + _ROWS_AT_ONCE]
            file.write(line * len(rows) % tuple(rows.ravel().tolist()))
