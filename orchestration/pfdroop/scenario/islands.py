"""Each island of a level as a scenario of its own, so that the theory of one grid applies."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from pfdroop.arrays import Indices
from pfdroop.scenario.events import SETTINGS
from pfdroop.scenario.network import Load
from pfdroop.scenario.timeline import Level
from pfdroop.scenario.topology import Switching

if TYPE_CHECKING:
    from pfdroop.scenario.model import Scenario


@dataclass(frozen=True, eq=False)
class Island:
    """`scenario` has the island's closed lines and running converters, with the level's settings.

    Its events do not count, and its load is that of `level`. It may have no converter.
    """

    scenario: "Scenario"
    level: Level
    units: Indices
    """The places of its converters in the whole scenario."""
    buses: Indices

    @property
    def is_served(self) -> bool:
        """Whether its load, losses aside, has a steady state."""
        return self.scenario.can_serve(self.level.load_mw)


def islands(scenario: "Scenario", level: Level) -> tuple[Island, ...]:
    """The islands that have a source, the main one first."""
    timeline = scenario.timeline
    if level.switching == Switching() and (level.settings_mw == timeline.base_settings_mw).all():
        everything = np.arange(len(scenario.converters)), np.arange(len(scenario.buses))
        return (Island(scenario, level, *everything),)
    count = len(scenario.partition(level.switching).is_stiff)
    return tuple(_island(scenario, level, number) for number in range(count))


def _island(scenario: "Scenario", level: Level, number: int) -> Island:
    parts, grid = scenario.partition(level.switching), scenario.grid
    units, buses = np.flatnonzero(parts.of_unit == number), np.flatnonzero(parts.of_bus == number)
    inside = {scenario.buses[i] for i in buses}
    converters = []
    for i, values in zip(units, level.settings_mw[:, units].T.tolist(), strict=True):
        unit, settings = scenario.converters[i], dict(zip(SETTINGS, values, strict=True))
        same = all(getattr(unit, key) == value for key, value in settings.items())
        converters.append(unit if same else unit.model_copy(update=settings))
    lines = (
        line if line.closed else line.model_copy(update={"closed": True})
        for i, line in enumerate(grid.lines)
        if i not in level.switching.open_lines and line.from_bus in inside
    )
    loads = [
        *grid.loads,
        *(Load(bus=scenario.buses[i], p_mw=0) for i in scenario.timeline.load_buses),
    ]
    if scenario.model == "emt":  # a unit with no coupling reactance leaves its filter on the bus
        loads += (
            Load(
                bus=unit.bus, p_mw=0, q_mvar=-unit.emt.filter_b * unit.rating_mva, kind="impedance"
            )
            for unit in (scenario.converters[i] for i in sorted(level.switching.tripped))
            if unit.x_coupling == 0
        )
    own = {
        "lines": tuple(lines),
        "loads": tuple(load for load in loads if load.bus in inside),
        "stiff": tuple(source for source in grid.stiff if source.bus in inside),
    }
    entries = {"converters": tuple(converters), "events": (), "profiles": ()}
    values = level.bus_load_mw[buses], level.settings_mw[:, units]
    return Island(
        scenario.model_copy(update={"grid": grid.model_copy(update=own), **entries}),
        Level(level.start_s, level.end_s, *values, Switching(), level.moving),
        units,
        buses,
    )
