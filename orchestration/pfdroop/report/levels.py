"""The table of load levels, as columns of text."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from pfdroop.report import cells
from pfdroop.report.summary import ConverterSummary, LevelSummary, Summary


@dataclass(frozen=True)
class Column:
    """One cell per level. A mark, if not empty, names the limit that its cell is held at."""

    heading: str
    unit: str
    cells: Sequence[str]
    marks: Sequence[str] = ()
    numeric: bool = True


class LevelTable:
    """The columns to choose from. Of more than `longest` levels, they hold the first and last."""

    def __init__(self, summary: Summary, longest: int) -> None:
        levels = summary["levels"]
        self.omitted = max(len(levels) - longest, 0)
        self.gap = longest // 2 if self.omitted else None  # the row that follows the omitted ones
        self._levels = levels[: longest // 2] + levels[longest // 2 + self.omitted :]
        self._converters = summary["converters"]
        self._least_rating = min(converter["rating_mva"] for converter in self._converters)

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
            return "none" if predicted is None else cells.frequency(predicted["f_hz"])

        return self._column("Predicted", "Hz", cell)

    def powers(self) -> list[Column]:
        return [self._power(converter) for converter in self._converters]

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

    def _power(self, converter: ConverterSummary) -> Column:
        name = converter["name"]
        sides = [level["limited"].get(name) for level in self._levels]
        return Column(
            name,
            "MW",
            [cells.scaled(level["p_mw"][name], converter["rating_mva"]) for level in self._levels],
            [cells.LIMIT_WORDS[side] if side else "" for side in sides],
        )

    def _scaled(self, heading: str, unit: str, values: Sequence[float]) -> Column:
        scale = cells.largest(values, at_least=self._least_rating)
        return Column(heading, unit, [cells.scaled(value, scale) for value in values])

    def _column(self, heading: str, unit: str, cell: Callable[[LevelSummary], str]) -> Column:
        return Column(heading, unit, [cell(level) for level in self._levels])
