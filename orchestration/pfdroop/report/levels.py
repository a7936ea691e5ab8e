"""The tables of a run's levels and of their islands, as columns of text."""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain, islice, pairwise

from pfdroop.report import cells
from pfdroop.report.column import Column
from pfdroop.report.summary import ConverterSummary, LevelSummary, Summary

_MOST_ISLANDS = 4  # of a level


class LevelTable:
    """The columns to choose from, for at most `longest` levels.

    Of more, they hold those that stand out, and the first and last. `gaps` then gives, for a row,
    the number of levels left out above it.
    """

    def __init__(self, summary: Summary, longest: int) -> None:
        levels = summary["levels"]
        from_the_ends = (i for n in range(len(levels)) for i in (n, len(levels) - 1 - n))
        wanted = dict.fromkeys(chain(_outstanding(levels), from_the_ends))
        shown = sorted(islice(wanted, longest))
        steps = enumerate((index - above for above, index in pairwise(shown)), start=1)
        self.gaps = {row: step - 1 for row, step in steps if step > 1}
        self._levels = [levels[index] for index in shown]
        self._least_rating = min(converter["rating_mva"] for converter in summary["converters"])

    def start(self) -> Column:
        return self._column("From", "s", lambda level: cells.exact(level["start_s"]))

    def end(self) -> Column:
        return self._column("To", "s", lambda level: cells.exact(level["end_s"]))

    def load(self) -> Column:
        return self._scaled("Load", "MW", [level["load_mw"] for level in self._levels])

    def frequency(self) -> Column:
        return self._column("Frequency", "Hz", lambda level: cells.frequency(level["f_hz"]))

    def predicted_frequency(self) -> Column:
        def cell(level: LevelSummary) -> str:
            predicted = level["predicted"]
            return cells.frequency(predicted["f_hz"] if predicted else None)

        return self._column("Predicted", "Hz", cell)

    def events(self, longest: int) -> Column:
        texts = [cells.some(level["events"], longest) for level in self._levels]
        return Column("Events", "", texts, numeric=False)

    def power(self, converter: ConverterSummary) -> Column:
        name = converter["name"]
        return Column(
            name,
            "MW",
            [cells.scaled(level["p_mw"][name], converter["rating_mva"]) for level in self._levels],
            [cells.mark(level, name) for level in self._levels],
        )

    def limited(self, longest: int) -> Column:
        texts = [cells.limited(level, longest) for level in self._levels]
        return Column("Limited", "", texts, numeric=False)

    def peak(self) -> Column:
        peaks = [level["peak_past_limit_mw"] for level in self._levels]
        return self._scaled("Peak past limit", "MW", peaks)

    def energy(self) -> Column:
        energies = [level["energy_past_limit_mj"] for level in self._levels]
        return self._scaled("Energy past limit", "MJ", energies)

    def settling(self) -> Column:
        return self._column("Settling", "s", cells.settling)

    def islands(self, longest: int) -> list[Column]:
        """A table of its own: the first islands of each level in which the grid is split."""
        starts, places, islands = [], [], []
        for level in self._levels:
            for place, island in enumerate(level["islands"][:_MOST_ISLANDS], start=1):
                starts.append(cells.exact(level["start_s"]) if place == 1 else "")
                places.append(f"{place} of {len(level['islands']):,}")
                islands.append(island)
        members = [_members(island["converters"], longest) for island in islands]
        return [
            Column("From", "s", starts),
            Column("Island", "", places, numeric=False),
            self._scaled("Load", "MW", [island["load_mw"] for island in islands]),
            Column("Frequency", "Hz", [cells.frequency(island["f_hz"]) for island in islands]),
            Column("Predicted", "Hz", [cells.frequency(i["predicted_f_hz"]) for i in islands]),
            Column("Converters", "", members, numeric=False),
        ]

    def _scaled(self, heading: str, unit: str, values: Sequence[float]) -> Column:
        scale = cells.largest(values, at_least=self._least_rating)
        return Column(heading, unit, [cells.scaled(value, scale) for value in values])

    def _column(self, heading: str, unit: str, cell: Callable[[LevelSummary], str]) -> Column:
        return Column(heading, unit, [cell(level) for level in self._levels])


def _members(names: Sequence[str], longest: int) -> str:
    text = ", ".join(names)
    return text if 0 < len(text) <= longest else cells.count(len(names), "converter")


def _outstanding(levels: Sequence[LevelSummary]) -> Iterator[int]:
    """Both ends, and the first level that is highest by each measure."""
    measures: tuple[Callable[[LevelSummary], float], ...] = (
        lambda level: cells.settling(level) == "overload",
        lambda level: -level["f_hz"],
        lambda level: level["f_hz"],
        lambda level: level["peak_past_limit_mw"],
        lambda level: len(level["islands"]),
        lambda level: len(level["tripped"]),
        lambda level: len(level["limited"]),
    )
    yield from (0, len(levels) - 1)
    for measure in measures:
        values = [measure(level) for level in levels]
        yield values.index(max(values))
