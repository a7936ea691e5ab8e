"""What a scenario is allowed to say, but may not mean."""

from collections.abc import Iterator
from itertools import pairwise
from typing import TYPE_CHECKING

from pfdroop.scenario.capacity import overloads, unfed_loads
from pfdroop.scenario.problems import shown
from pfdroop.scenario.topology import OFF

if TYPE_CHECKING:
    from pfdroop.scenario.model import Scenario


def cautions(scenario: "Scenario") -> Iterator[str]:
    """Sentences for the user."""
    yield from (
        f"Converter {shown(unit.name)} has droop = {shown(unit.droop)}, which is "
        f"{shown(100 * unit.droop)}%. For {shown(unit.droop)}%, write {shown(unit.droop / 100)}."
        for unit in scenario.converters
        if unit.droop >= 1
    )
    stop = f"stop_s = {shown(scenario.stop_s)}"
    if late := sorted(at for at in scenario.timeline.event_times if at > scenario.stop_s):
        which = (
            f"The event at {shown(late[0])} s is"
            if len(late) == 1
            else f"{len(late)} events, from {shown(late[0])} s on, are"
        )
        yield f"{which} after {stop} and left out of the run."
    for number, profile in enumerate(scenario.profiles, start=1):
        yield from profile.warnings
        times = profile.knots()[0]
        if len(times) > 1 and times[1] > scenario.stop_s:
            yield (
                f"The second row of profile {number} comes at {shown(times[1])} s, after {stop}. "
                "Lengthen the run, or move the profile with start_s."
            )
    if scenario.allow_overload:
        yield from (
            f"At {shown(found.at_s)} s {found.clause}, so this level has no predicted steady state."
            for found in overloads(scenario)
        )
        yield from (
            f"At {shown(found.at_s)} s {found.clause}, so that is left unserved."
            for found in unfed_loads(scenario)
        )
    yield from _unsynchronised_closings(scenario)


def _unsynchronised_closings(scenario: "Scenario") -> Iterator[str]:
    for before, after in pairwise(scenario.levels):
        for line in (
            scenario.grid.lines[i] for i in before.switching.open_lines - after.switching.open_lines
        ):
            ends = [scenario.bus_index[bus] for bus in (line.from_bus, line.to_bus)]
            first, second = scenario.partition(before.switching).of_bus[ends]
            if first != second and OFF not in (first, second):
                yield f"At {shown(after.start_s)} s a line joins two islands. " + (
                    "The reduced model takes them as synchronised; the phasor model does not."
                    if scenario.model == "reduced"
                    else "It closes at the angle they have drifted to, which may cause a surge."
                )
