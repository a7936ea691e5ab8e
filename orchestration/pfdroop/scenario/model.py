"""A whole scenario, and what follows directly from its entries."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from operator import attrgetter
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, StrictBool, model_validator

from pfdroop.arrays import Floats
from pfdroop.errors import InputError
from pfdroop.scenario.capacity import capacity, describe_overload, lies_inside
from pfdroop.scenario.checks import find_problems
from pfdroop.scenario.converter import Converter
from pfdroop.scenario.fields import Bus, Entry, Name, NotNegative, Positive, file_data
from pfdroop.scenario.network import Grid
from pfdroop.scenario.problems import refuse, shown
from pfdroop.scenario.timeline import Event, Level, aligned, load_levels, row_times

FORMAT = 1


def _known_format(value: object) -> int:
    if type(value) is int and value > FORMAT:
        raise ValueError(
            f"this is format {shown(value)}, and this PFDroop reads format {FORMAT}. "
            "Install a newer PFDroop."
        )
    if isinstance(value, bool) or value != FORMAT:
        raise ValueError(f"must be {FORMAT}, not {shown(value)}.")
    return FORMAT


@dataclass(frozen=True)
class _Remarks:
    """Where a scenario came from. That does not make two scenarios differ."""

    texts: tuple[str, ...] = field(default=(), compare=False)
    is_checked: bool = field(default=True, compare=False)


class Scenario(Entry):
    """A grid, its converters and its load events.

    Properties are computed on each access, so a copy with new values never sees old ones. Read
    them once before a loop.
    """

    format: Annotated[int, BeforeValidator(_known_format)] = FORMAT
    name: Name = "scenario"
    model: Literal["reduced", "phasor", "emt"] = "reduced"
    base_mva: Positive = 100.0
    frequency_hz: Positive
    stop_s: Positive
    output_step_s: Positive
    allow_overload: StrictBool = False
    settle_s: NotNegative = 60.0
    fmu_timeout_s: Positive = 20.0
    grid: Grid = Grid()
    converters: Annotated[tuple[Converter, ...], Field(alias="converter")]
    events: Annotated[tuple[Event, ...], Field(alias="event")] = ()

    _remarks: _Remarks = _Remarks()

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        refuse(find_problems(self))
        return self

    @property
    def buses(self) -> tuple[Bus, ...]:
        """Every bus: the numbered ones in rising order, then the named ones sorted."""
        grid = self.grid
        buses = {bus for line in grid.lines for bus in (line.from_bus, line.to_bus)}
        for entries in (self.converters, grid.loads, grid.stiff, self.events):
            buses.update(entry.bus for entry in entries)
        return tuple(sorted(buses, key=lambda bus: (isinstance(bus, str), bus)))

    @property
    def timed_events(self) -> tuple[Event, ...]:
        """The events at the times at which they act: one at 3 * 0.1 meets the row at 0.3."""
        return aligned(self.events, self.stop_s, self.output_step_s)

    @property
    def active_events(self) -> tuple[Event, ...]:
        """The events up to and including `stop_s`, by time and then in the file's order."""
        active = (event for event in self.timed_events if event.at_s <= self.stop_s)
        return tuple(sorted(active, key=attrgetter("at_s")))

    @property
    def levels(self) -> tuple[Level, ...]:
        """The base load, then one level per event time. The first and last may have no length."""
        return load_levels(self.buses, self.grid.loads, self.active_events, self.stop_s)

    @property
    def capacity_mw(self) -> tuple[float, float]:
        """The open range of total load that has a steady state."""
        return capacity(self.grid, self.converters)

    def can_serve(self, load_mw: float) -> bool:
        """Whether a total load lies strictly inside the capacity."""
        return lies_inside(load_mw, self.capacity_mw)

    @property
    def has_fmus(self) -> bool:
        """Whether a converter's controller is another maker's FMU."""
        return any(unit.fmu for unit in self.converters)

    def refuse_fmus(self, wanted: str) -> None:
        """Raise `InputError` if a converter has an `fmu`, which cannot become part of `wanted`."""
        for unit in self.converters:
            if unit.fmu:
                raise InputError(
                    f"{self.name}: converter {shown(unit.name)} is controlled by {unit.fmu}, which "
                    f"cannot become part of {wanted}. Remove its fmu keys, or run a co-simulation."
                )

    def output_times(self) -> Floats:
        """The time of each output row, from 0 to `stop_s`."""
        return row_times(self.stop_s, self.output_step_s)

    @property
    def warnings(self) -> tuple[str, ...]:
        """What is allowed but may not be meant, as sentences for the user."""
        warnings = list(self._remarks.texts)
        warnings += (
            f"Converter {shown(unit.name)} has droop = {shown(unit.droop)}, which is "
            f"{shown(100 * unit.droop)}%. For {shown(unit.droop)}%, write "
            f"{shown(unit.droop / 100)}."
            for unit in self.converters
            if unit.droop >= 1
        )
        if late := sorted(e.at_s for e in self.timed_events if e.at_s > self.stop_s):
            which = (
                f"The event at {shown(late[0])} s is"
                if len(late) == 1
                else f"{len(late)} events, from {shown(late[0])} s on, are"
            )
            warnings.append(f"{which} after stop_s = {shown(self.stop_s)} and left out of the run.")
        if self.allow_overload:
            capacity_mw = self.capacity_mw
            warnings += (
                f"At {shown(level.start_s)} s {describe_overload(level.load_mw, capacity_mw)}, "
                "so this level has no predicted steady state."
                for level in self.levels
                if not lies_inside(level.load_mw, capacity_mw)
            )
        return tuple(warnings)

    def with_warning(self, text: str) -> Self:
        """An equal scenario that carries one more warning about where it came from."""
        copy = self.model_copy()
        copy._remarks = replace(self._remarks, texts=(*self._remarks.texts, text))
        return copy

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """A copy whose new values are checked when it is simulated or analysed."""
        copy = super().model_copy(update=update, deep=deep)
        if update:
            copy._remarks = replace(self._remarks, is_checked=False)
        return copy

    def checked(self) -> Self:
        """Itself, or for a changed copy its validated equal. Raises `ValidationError`."""
        if self._remarks.is_checked:
            return self
        valid = self.model_validate(file_data(self), by_alias=True, by_name=True)
        valid._remarks = _Remarks(self._remarks.texts)
        return valid
