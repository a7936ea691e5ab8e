"""What a simulation returns."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from pfdroop.analysis.ac import overload_warnings
from pfdroop.arrays import Floats
from pfdroop.compiler import Fmu
from pfdroop.report.summary import Coupling, Summary
from pfdroop.scenario import Scenario
from pfdroop.simulation.levels import current_limit_warnings, summarise_levels
from pfdroop.version import __version__

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SUMMARY_FORMAT = 1


@dataclass(frozen=True, eq=False)
class Result:
    """A simulated scenario.

    `table` has the column `time_s`, and for each converter `<name>.p_mw`, `<name>.f_hz` and the
    states of its limiters. The phasor and EMT models add `.q_mvar`, `.v_pu` and `.i_pu`.
    """

    scenario: Scenario = field(repr=False)
    table: pd.DataFrame
    _fmu: Fmu = field(repr=False)
    _sample: Callable[[Floats], pd.DataFrame] = field(repr=False)
    """Gives the same run at other times."""
    _warnings: tuple[str, ...] = field(repr=False)
    _coupling: Coupling | None = field(default=None, repr=False)

    @cached_property
    def summary(self) -> Summary:
        """The content of `summary.json`: the state and the measures of each load level."""
        scenario = self.scenario
        levels = summarise_levels(scenario, self._sample)
        return {
            "format": SUMMARY_FORMAT,
            "pfdroop": __version__,
            "scenario": scenario.name,
            "model": scenario.model,
            "compiler": {"name": self._fmu.compiler, "version": self._fmu.compiler_version},
            "cosimulation": self._coupling,
            "frequency_hz": scenario.frequency_hz,
            "stop_s": scenario.stop_s,
            "rows": len(self.table),
            "converters": [
                {
                    "name": unit.name,
                    "controller": Path(unit.fmu).name if unit.fmu else unit.controller,
                    "rating_mva": unit.rating_mva,
                    "p_min_mw": unit.p_min_mw,
                    "p_max_mw": unit.p_max_mw,
                }
                for unit in scenario.converters
            ],
            "levels": levels,
            "lines": None,
            "check": None,
            "warnings": [
                *scenario.warnings,
                *overload_warnings(scenario),
                *self._warnings,
                *current_limit_warnings(levels),
            ],
        }

    def plot(self) -> Figure:
        """A matplotlib figure of the powers, frequencies and limiter states."""
        from pfdroop.report.figure import run_figure

        return run_figure(self.table, self.summary)
