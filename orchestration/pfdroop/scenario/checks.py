"""The checks that span several entries of a scenario."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from pfdroop.scenario import limits
from pfdroop.scenario.capacity import describe_overload, lies_inside
from pfdroop.scenario.converter import Converter
from pfdroop.scenario.fields import Bus
from pfdroop.scenario.network import Line, Load, Stiff
from pfdroop.scenario.problems import MAX_PRINTED, NO_CONVERTER, Location, Problem, nearest, shown
from pfdroop.scenario.timeline import Event, row_count

if TYPE_CHECKING:
    from pfdroop.scenario.model import Scenario

_BUSES_LISTED = 10


def find_problems(scenario: "Scenario") -> Iterator[Problem]:
    """Every fault of a scenario whose entries are each valid on their own."""
    if wrong_counts := list(_wrong_counts(scenario)):
        yield from wrong_counts
        return
    yield from _too_many_rows(scenario)
    yield from _duplicate_names(scenario)
    yield from _unknown_buses(scenario)
    yield from _islands(scenario.grid.lines)
    yield from _rigidly_joined_units(scenario)
    yield from _overloads(scenario)
    if scenario.model == "emt":
        yield from _missing_emt_data(scenario)


def _wrong_counts(scenario: "Scenario") -> Iterator[Problem]:
    if not scenario.converters:
        yield NO_CONVERTER
    for things, count, limit, mend in (
        ("converters", len(scenario.converters), limits.MAX_CONVERTERS, "Merge nearby units."),
        ("events", len(scenario.events), limits.MAX_EVENTS, "Merge steps or split the run."),
        ("buses", len(scenario.buses), limits.MAX_BUSES, "Reduce the grid."),
    ):
        if count > limit:
            yield Problem((), f"There are {count:,} {things}; the limit is {limit:,}. {mend}")


def _too_many_rows(scenario: "Scenario") -> Iterator[Problem]:
    rows = row_count(scenario.stop_s, scenario.output_step_s)
    units = len(scenario.converters)
    limit = min(limits.MAX_ROWS, limits.MAX_ROWS_TIMES_CONVERTERS // units)
    if rows > limit:
        reason = f" with {units} converters" if limit < limits.MAX_ROWS else ""
        yield Problem(
            ("output_step_s",),
            f"{shown(scenario.output_step_s)} s over stop_s = {shown(scenario.stop_s)} s gives "
            f"{rows:,} rows; the limit{reason} is {limit:,}. Lengthen the step or shorten the run.",
        )


def _duplicate_names(scenario: "Scenario") -> Iterator[Problem]:
    """Names that read the same are duplicates, however their accents and spaces are encoded."""
    first_use: dict[str, int] = {}
    for index, unit in enumerate(scenario.converters):
        first = first_use.setdefault(unicodedata.normalize("NFC", unit.name.strip()), index)
        if first != index:
            yield Problem(
                ("converter", index, "name"),
                f"duplicate name: converter {first + 1} is also called {shown(unit.name)}. "
                "Give each its own name.",
            )


def _placements(scenario: "Scenario") -> Iterator[tuple[Location, Bus]]:
    placed: dict[Location, Sequence[Converter | Load | Stiff | Event]] = {
        ("converter",): scenario.converters,
        ("grid", "loads"): scenario.grid.loads,
        ("grid", "stiff"): scenario.grid.stiff,
        ("event",): scenario.events,
    }
    for path, entries in placed.items():
        for index, entry in enumerate(entries):
            yield (*path, index, "bus"), entry.bus


def _unknown_buses(scenario: "Scenario") -> Iterator[Problem]:
    known = {bus for line in scenario.grid.lines for bus in (line.from_bus, line.to_bus)}
    known = known or {scenario.converters[0].bus}
    unknown = [(location, bus) for location, bus in _placements(scenario) if bus not in known]
    buses = [bus for bus in scenario.buses if bus in known]
    mend = f"Add a line to it, or use one of the grid's buses: {_listed(buses)}."
    names = [bus for bus in buses if isinstance(bus, str)]
    for count, (location, bus) in enumerate(unknown):
        guess = nearest(bus, names) if isinstance(bus, str) and count < MAX_PRINTED else None
        advice = f"Did you mean {shown(guess)}?" if guess else mend
        yield Problem(location, f"bus {shown(bus)} is unknown: no line reaches it. {advice}")


def _islands(lines: Sequence[Line]) -> Iterator[Problem]:
    parts = sorted(_connected_parts(lines), key=len, reverse=True)
    for island in parts[1:]:
        yield Problem(
            ("grid", "lines"),
            f"buses {_listed(island)} form an island, not connected to bus {shown(parts[0][0])}. "
            "Add a line that joins them to the rest, or remove them.",
        )


def _connected_parts(lines: Sequence[Line]) -> Iterator[list[Bus]]:
    neighbours: defaultdict[Bus, list[Bus]] = defaultdict(list)
    for line in lines:
        neighbours[line.from_bus].append(line.to_bus)
        neighbours[line.to_bus].append(line.from_bus)
    seen: set[Bus] = set()
    for root in neighbours:
        part, frontier = [], [root]
        while frontier:
            if (bus := frontier.pop()) not in seen:
                seen.add(bus)
                part.append(bus)
                frontier.extend(neighbours[bus])
        if part:
            yield part


def _rigidly_joined_units(scenario: "Scenario") -> Iterator[Problem]:
    """Two units cannot both set the angle of one bus."""
    first_at: dict[Bus, int] = {}
    for index, unit in enumerate(scenario.converters):
        if unit.x_coupling == 0 and (first := first_at.setdefault(unit.bus, index)) != index:
            yield Problem(
                ("converter", index, "x_coupling"),
                f"it shares bus {shown(unit.bus)} with {shown(scenario.converters[first].name)} "
                "and neither has a coupling reactance. Give one of them x_coupling = 0.15, say.",
            )


def _overloads(scenario: "Scenario") -> Iterator[Problem]:
    capacity_mw = scenario.capacity_mw
    start, *later = scenario.levels
    if not lies_inside(start.load_mw, capacity_mw):
        yield Problem(
            ("grid", "loads"),
            f"at 0 s {describe_overload(start.load_mw, capacity_mw)}. Change the loads or the "
            "limits: a run starts in a steady state, even with allow_overload.",
        )
    if scenario.allow_overload:
        return
    last_event_at = {event.at_s: index for index, event in enumerate(scenario.timed_events)}
    for level in later:
        if not lies_inside(level.load_mw, capacity_mw):
            yield Problem(
                ("event", last_event_at[level.start_s], "add_load_mw"),
                f"at {shown(level.start_s)} s {describe_overload(level.load_mw, capacity_mw)}. "
                "Change the step or the limits, or put allow_overload = true at the top.",
            )


def _missing_emt_data(scenario: "Scenario") -> Iterator[Problem]:
    """A bus's voltage is that of a capacitor, so each needs one."""
    grid = scenario.grid
    for index, line in enumerate(grid.lines):
        for key, value in (("r", line.r), ("b", line.b)):
            if value < 0:
                yield Problem(
                    ("grid", "lines", index, key), "must not be negative in an EMT model."
                )
    charged = {bus for line in grid.lines if line.b for bus in (line.from_bus, line.to_bus)}
    charged.update(load.bus for load in grid.loads if load.kind == "impedance" and load.q_mvar < 0)
    charged.update(unit.bus for unit in scenario.converters if unit.x_coupling == 0)
    if bare := [bus for bus in scenario.buses if bus not in charged]:
        yield Problem(
            ("grid",),
            f"the EMT model needs a capacitance at each bus, and there is none at bus "
            f"{_listed(bare)}. Give a line there its charging susceptance b, or add a capacitor "
            f"to loads: {{ bus = {shown(bare[0])}, p_mw = 0, q_mvar = {-scenario.base_mva / 50:g}, "
            'kind = "impedance" }.',
        )


def _listed(buses: Sequence[Bus]) -> str:
    listed = ", ".join(map(shown, buses[:_BUSES_LISTED]))
    return listed if len(buses) <= _BUSES_LISTED else f"{listed}, ... ({len(buses):,} in all)"
