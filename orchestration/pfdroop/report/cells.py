"""Numbers and verdicts as text, the same on the page and in the terminal."""

import math
from collections.abc import Iterable, Mapping

from pfdroop.report.summary import CheckSummary, Coupling, LevelSummary, Limit

LIMIT_WORDS: Mapping[Limit, str] = {"upper": "max", "lower": "min"}
_SIGNIFICANT_DIGITS = 5


def scaled(value: float, scale: float) -> str:
    """`value` with the decimals that give five digits to a number as large as `scale`."""
    decimals = _SIGNIFICANT_DIGITS - 1 - math.floor(math.log10(scale))
    return f"{value:z.{max(decimals, 0)}f}"


def exact(value: float) -> str:
    """A number that the user typed, without the noise of arithmetic."""
    return f"{value:z.10g}"


def model(name: str) -> str:
    """A scenario's `model`, as words."""
    return f"{'EMT' if name == 'emt' else name} model"


def frequency(f_hz: float) -> str:
    return f"{f_hz:.4f}"


def difference(value: float, unit: str) -> str:
    return f"{value:.3g} {unit}".rstrip()


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def settling(level: LevelSummary) -> str:
    """The settling time in seconds, or why there is none."""
    seconds = level["settling_s"]
    if seconds is None:
        return "overload" if level["predicted"] is None else "not yet"
    return f"{seconds:.2g}" if 0 < seconds < 0.1 else f"{seconds:.2f}"


def limited(level: LevelSummary, longest: int) -> str:
    """Who is at which limit: by name if that takes at most `longest` characters, else by count."""
    groups = {
        word: names
        for side, word in LIMIT_WORDS.items()
        if (names := [name for name, limit in level["limited"].items() if limit == side])
    }
    named = "; ".join(f"{', '.join(names)} at {word}" for word, names in groups.items())
    if len(named) <= longest:
        return named or "none"
    return ", ".join(f"{len(names)} at {word}" for word, names in groups.items())


def coupling(facts: Coupling) -> str:
    return f"step {facts['step_s']:g} s; coupling error up to about {facts['error_mw']:.2g} MW"


def verdict(check: CheckSummary | None) -> str:
    if check is None:
        return "skipped"
    return "passed" if check["passed"] else "failed"


def largest(values: Iterable[float], at_least: float) -> float:
    """The scale of a column: its largest finite magnitude."""
    return max([at_least, *(abs(value) for value in values if math.isfinite(value))])
