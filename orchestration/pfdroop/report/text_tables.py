"""Plain aligned tables, in which a name is never markup."""

from collections.abc import Iterable, Sequence

from rich.cells import cell_len

_MOST_ROWS = 24


def number(value: float | None, digits: int = 6) -> str:
    """To some significant digits; a dash for None."""
    return "-" if value is None else f"{value + 0:.{digits}g}"


def table(heading: Sequence[str], rows: Iterable[Sequence[str]], indent: str = "  ") -> list[str]:
    """The lines of a table, with the first column to the left and the others to the right."""
    body = list(rows)
    shown = [heading, *body[:_MOST_ROWS]]
    widths = [max(map(cell_len, column)) for column in zip(*shown, strict=True)]
    lines = []
    for row in shown:
        gaps = [" " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True)]
        cells = [
            row[0] + gaps[0],
            *(gap + cell for gap, cell in zip(gaps[1:], row[1:], strict=True)),
        ]
        lines.append((indent + "  ".join(cells)).rstrip())
    return lines + [f"{indent}... and {len(body) - _MOST_ROWS} more"] * (len(body) > _MOST_ROWS)
