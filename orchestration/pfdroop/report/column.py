"""A column of a table, as text that the page and the terminal both show."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Column:
    """One cell per row. A mark, if not empty, says what holds its cell's value."""

    heading: str
    unit: str
    cells: Sequence[str]
    marks: Sequence[str] = ()
    numeric: bool = True
