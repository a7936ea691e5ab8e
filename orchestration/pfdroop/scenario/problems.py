"""What is wrong with a scenario, and the words to say it in."""

import difflib
import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

Location = tuple[str | int, ...]

# Problems past this many are only counted, so no time is spent on suggestions for them.
MAX_PRINTED = 10
_LONGEST_QUOTE = 80
_LISTED = 10


@dataclass(frozen=True)
class Problem:
    """One fault and its mend. `location` holds the file's keys and list indices that lead to it."""

    location: Location
    text: str

    def __str__(self) -> str:
        path = ".".join(map(str, self.location))
        return f"{path}: {self.text}" if path else self.text


NO_CONVERTER = Problem((), "There is no converter. Add at least one [[converter]] entry.")


class ProblemsError(ValueError):
    """Carries all that one validator found through pydantic, which takes a single exception."""

    def __init__(self, problems: tuple[Problem, ...]) -> None:
        super().__init__(problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def refuse(problems: Iterable[Problem]) -> None:
    """Raise the problems together, if there are any."""
    if found := tuple(problems):
        raise ProblemsError(found)


def shown(value: object) -> str:
    """A value as a scenario file spells it, short and safe to print."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return f"{value:.12g}"
    if isinstance(value, int) and value.bit_length() > 4 * _LONGEST_QUOTE:
        return "a huge number"
    if isinstance(value, Mapping):
        return "a table"
    if isinstance(value, list | tuple):
        return "a list"
    return excerpt(json.dumps(value, ensure_ascii=False) if isinstance(value, str) else str(value))


def listed(values: Sequence[object]) -> str:
    """The first few of some values."""
    first = ", ".join(map(shown, values[:_LISTED]))
    return first if len(values) <= _LISTED else f"{first}, ... ({len(values):,} in all)"


def excerpt(text: str) -> str:
    """The start of a user's text, with invisible characters spelled out."""
    start = "".join(
        character if character.isprintable() else ascii(character)[1:-1]
        for character in text[:_LONGEST_QUOTE]
    )
    return start if len(text) <= _LONGEST_QUOTE else f"{start}..."


def nearest(word: str, choices: Iterable[str]) -> str | None:
    """The choice that `word` most likely misspells or abbreviates."""
    word = word[:_LONGEST_QUOTE].lower()
    by_lower_case = {choice.lower(): choice for choice in choices}
    completions = [choice for choice in by_lower_case if choice.startswith(f"{word}_")]
    matches = completions or difflib.get_close_matches(word, by_lower_case, n=1)
    return by_lower_case[matches[0]] if matches else None
