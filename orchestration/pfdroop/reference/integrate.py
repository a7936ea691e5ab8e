"""Integration by SciPy, level by level, with the switching of each clamp located."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from time import monotonic
from typing import Protocol

import numpy as np
from scipy.integrate import LSODA, OdeSolver, Radau
from scipy.optimize import brentq

from pfdroop.arrays import Flags, Floats
from pfdroop.errors import SimulationError
from pfdroop.reference.differences import jacobian
from pfdroop.scenario import Level

TOLERANCE = 1e-10
RINGING_TOLERANCE = 1e-7
_DIFFERENCE_STEP = 1e-11  # a longer one spans a nearby kink in a stiff grid, and the solver crawls
_RINGING_DIFFERENCE_STEP = 1e-8
_HYSTERESIS = 1e-11
_MOST_STEPS = 2_000_000  # in one level
_ROWS_AT_ONCE = 20_000

Signals = dict[str, Floats]


class System(Protocol):
    """Equations whose inputs are constant within a level."""

    rings: bool
    """Whether it has fast, lightly damped modes. LSODA crawls on those, so Radau is used."""
    clamp_signs: Floats
    """For each state: 1 if it is held at or above 0, -1 if at or below, else 0."""

    def derivatives(self, state: Floats, level: Level) -> Floats:
        """The rates before any clamp, for one state or for each row of states."""

    def signals(self, states: Floats, level: Level) -> Signals:
        """For each row of states, a row with one value per converter, by column suffix."""


@dataclass(frozen=True)
class Trajectory:
    """The signals at the times asked for, and the state at each level's end or mark."""

    signals: Signals
    level_ends: list[Floats]


def integrate(
    system: System,
    start: Floats,
    levels: Sequence[Level],
    times: Floats,
    tolerance: float | None = None,
    deadline: float = math.inf,
    marks: Sequence[float] | None = None,
) -> Trajectory:
    """Run through all levels. A time at the start of a level belongs to that level.

    `marks` has a time within each level, which is then taken for its end in the result.
    Raises `TimeoutError` once `time.monotonic()` passes `deadline`.
    """
    pieces, level_ends, state = [], [], start
    cuts = np.searchsorted(times, [level.start_s for level in levels[1:]])
    marks = marks or [level.end_s for level in levels]
    for level, own, mark in zip(levels, np.split(times, cuts), marks, strict=True):
        at_mark = int(np.searchsorted(own, mark))
        elapsed = np.append(np.insert(own, at_mark, mark), level.end_s) - level.start_s
        states = hold(system, state, level, elapsed, tolerance, deadline)
        if len(states) < len(elapsed):
            raise TimeoutError
        state = states[-1].copy()
        level_ends.append(states[at_mark].copy())
        states[at_mark:-1] = states[at_mark + 1 :]
        for first in range(0, len(own), _ROWS_AT_ONCE):
            pieces.append(system.signals(states[: len(own)][first : first + _ROWS_AT_ONCE], level))
    signals = {key: np.concatenate([piece[key] for piece in pieces]) for key in pieces[0]}
    return Trajectory(signals, level_ends)


def hold(
    system: System,
    state: Floats,
    level: Level,
    elapsed: Floats,
    tolerance: float | None = None,
    deadline: float = math.inf,
) -> Floats:
    """The states after each of the rising times `elapsed`, with the level's load held.

    Once `time.monotonic()` passes `deadline`, it returns those that it has.
    """
    tolerance = tolerance or (RINGING_TOLERANCE if system.rings else TOLERANCE)
    states = np.tile(state, (len(elapsed), 1))
    done = int(np.searchsorted(elapsed, 0, "right"))
    for time, between in _steps(system, state, level, float(elapsed[-1]), tolerance):
        reached = int(np.searchsorted(elapsed, time, "right"))
        if reached > done:
            states[done:reached] = between(elapsed[done:reached]).T
            done = reached
        if monotonic() > deadline:
            break
    return states[:done]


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
        """LSODA's own differences shrink with the rates, to noise near rest."""
        step = _RINGING_DIFFERENCE_STEP if system.rings else _DIFFERENCE_STEP
        return jacobian(lambda states: rates(time, states), at, step)

    def margins(at: Floats) -> Floats:
        """Positive for as long as each clamp stays as it is."""
        return _HYSTERESIS + signs * np.where(held, -system.derivatives(at, level), at)

    def solver_from(time: float, at: Floats) -> OdeSolver:
        method = Radau if system.rings else LSODA
        return method(rates, time, at, duration, rtol=tolerance, atol=tolerance / 10, jac=slopes)

    if duration == 0:
        return
    solver = solver_from(0, state)
    for _ in range(_MOST_STEPS):
        message = solver.step()
        if solver.status == "failed" or not np.isfinite(solver.y).all():
            break
        between, time = solver.dense_output(), solver.t
        if signs.any() and (crossed := margins(solver.y) < 0).any():
            time = _first_zero(margins, crossed, between, solver.t_old, time)
            state = between(time)
            margin = margins(state)
            switching = (margin <= _HYSTERESIS / 2) | (crossed & (margin == margin[crossed].min()))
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
    margins: Callable[[Floats], Floats],
    which: Flags,
    between: _Interpolant,
    before: float,
    after: float,
) -> float:
    def margin(time: float) -> float:
        return float(margins(between(time))[which].min())

    if margin(before) <= 0:
        return before
    if margin(after) >= 0:
        return after
    return float(brentq(margin, before, after, xtol=1e-15))
