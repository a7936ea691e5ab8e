"""Integration by SciPy, level by level, with the switching of each clamp located."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy.integrate import LSODA
from scipy.optimize import brentq

from pfdroop.arrays import Flags, Floats
from pfdroop.errors import SimulationError
from pfdroop.scenario import Level

TOLERANCE = 1e-10
_DIFFERENCE_STEP = 1e-8
_HYSTERESIS = 1e-11
_MOST_STEPS = 2_000_000  # in one level
_ROWS_AT_ONCE = 20_000

Signals = dict[str, Floats]


class System(Protocol):
    """Equations whose inputs are constant within a level."""

    clamp_signs: Floats
    """For each state: 1 if it is held at or above 0, -1 if at or below, else 0."""

    def derivatives(self, state: Floats, level: Level) -> Floats:
        """The rates before any clamp, for one state or for each row of states."""

    def signals(self, states: Floats, level: Level) -> Signals:
        """For each row of states, a row with one value per converter, by column suffix."""


@dataclass(frozen=True)
class Trajectory:
    """The signals at the times asked for, and the state at the end of each level."""

    signals: Signals
    level_ends: list[Floats]


def integrate(
    system: System,
    start: Floats,
    levels: Sequence[Level],
    times: Floats,
    tolerance: float = TOLERANCE,
) -> Trajectory:
    """Run through all levels. A time at the start of a level belongs to that level."""
    pieces, level_ends, state = [], [], start
    cuts = np.searchsorted(times, [level.start_s for level in levels[1:]])
    for level, own in zip(levels, np.split(times, cuts), strict=True):
        elapsed = np.append(own, level.end_s) - level.start_s
        states = hold(system, state, level, elapsed, tolerance)
        state = states[-1].copy()
        level_ends.append(state)
        for first in range(0, len(own), _ROWS_AT_ONCE):
            pieces.append(system.signals(states[:-1][first : first + _ROWS_AT_ONCE], level))
    signals = {key: np.concatenate([piece[key] for piece in pieces]) for key in pieces[0]}
    return Trajectory(signals, level_ends)


def hold(
    system: System, state: Floats, level: Level, elapsed: Floats, tolerance: float = TOLERANCE
) -> Floats:
    """The states after each of the rising times `elapsed`, with the level's load held."""
    states = np.tile(state, (len(elapsed), 1))
    done = int(np.searchsorted(elapsed, 0, "right"))
    for time, between in _steps(system, state, level, float(elapsed[-1]), tolerance):
        reached = int(np.searchsorted(elapsed, time, "right"))
        if reached > done:
            states[done:reached] = between(elapsed[done:reached]).T
            done = reached
    return states


def jacobian(rates: Callable[[Floats], Floats], state: Floats) -> Floats:
    """By central differences. LSODA's own steps shrink with the rates, to noise near rest."""
    shifts = np.diag(_DIFFERENCE_STEP * (1 + np.abs(state)))
    forward, backward = np.split(rates(np.concatenate([state + shifts, state - shifts])), 2)
    slopes: Floats = (forward - backward).T / (2 * shifts.diagonal())
    return slopes


class _Interpolant(Protocol):
    def __call__(self, time: float | Floats) -> Floats: ...


def _steps(
    system: System, state: Floats, level: Level, duration: float, tolerance: float
) -> Iterator[tuple[float, _Interpolant]]:
    """The end of each solver step, with the interpolant that holds up to there."""
    signs = system.clamp_signs
    held: Flags = (signs != 0) & (signs * state <= 0)
    held &= signs * system.derivatives(state, level) <= 0

    def rates(_: float, at: Floats) -> Floats:
        return np.where(held, 0, system.derivatives(at, level))

    def slopes(time: float, at: Floats) -> Floats:
        return jacobian(lambda states: rates(time, states), at)

    def margins(at: Floats) -> Floats:
        """Positive for as long as each clamp stays as it is."""
        return _HYSTERESIS + signs * np.where(held, -system.derivatives(at, level), at)

    def solver_from(time: float, at: Floats) -> LSODA:
        return LSODA(rates, time, at, duration, rtol=tolerance, atol=tolerance / 10, jac=slopes)

    if duration == 0:
        return
    solver = solver_from(0, state)
    for _ in range(_MOST_STEPS):
        message = solver.step()
        if solver.status == "failed" or not np.isfinite(solver.y).all():
            break
        between, time = solver.dense_output(), solver.t
        if signs.any() and margins(solver.y).min() < 0:
            time = _first_zero(margins, between, solver.t_old, time)
            state = between(time)
            margin = margins(state)
            switching = (signs != 0) & (margin <= max(margin.min(), _HYSTERESIS / 2))
            held = held ^ switching
            solver = solver_from(time, np.where(switching, 0, state))
        yield time, between
        if time >= duration:
            return
    raise SimulationError(
        f"The numpy reference stopped at t = {level.start_s + solver.t:.9g} s: "
        f"{message or 'its solution is unbounded or needs too many steps'}."
    )


def _first_zero(
    margins: Callable[[Floats], Floats], between: _Interpolant, before: float, after: float
) -> float:
    def margin(time: float) -> float:
        return float(margins(between(time)).min())

    if margin(before) <= 0:
        return before
    if margin(after) >= 0:
        return after
    return float(brentq(margin, before, after, xtol=1e-15))
