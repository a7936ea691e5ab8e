"""A table of numbers as a CSV file."""

import csv
from pathlib import Path

import pandas as pd

_ROWS_AT_ONCE = 10_000


def _as_text(heading: str) -> str:
    """With an apostrophe in front, if a spreadsheet would run it as a formula."""
    return f"'{heading}" if heading.lstrip().startswith(("=", "+", "-", "@")) else heading


def write_csv(table: pd.DataFrame, path: Path) -> None:
    """Write UTF-8 with 12 significant digits, several times faster than pandas does."""
    values = table.to_numpy()
    line = ",".join(["%.12g"] * values.shape[1]) + "\n"
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerow(map(_as_text, table.columns))
        for first in range(0, len(values), _ROWS_AT_ONCE):
            rows = values[first : first + _ROWS_AT_ONCE]
            file.write(line * len(rows) % tuple(rows.ravel().tolist()))
