"""Integration by SciPy, piece by piece, with the switching of each clamp located."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from time import monotonic
from typing import Protocol

import numpy as np
from scipy.integrate import LSODA, RK45, OdeSolver, Radau
from scipy.optimize import brentq

from pfdroop.arrays import Flags, Floats
from pfdroop.errors import SimulationError
from pfdroop.reference.differences import jacobian
from pfdroop.scenario import Level, Scenario

TOLERANCE = 1e-10
RINGING_TOLERANCE = 1e-7
_DIFFERENCE_STEP = 1e-11  # a longer one spans a nearby kink in a stiff grid, and the solver crawls
_RINGING_DIFFERENCE_STEP = 1e-8
_LARGE_TOLERANCE = 1e-10
_MOST_DENSE_STATES = 600  # above this, explicit steps cost less than factorising a Jacobian
_HYSTERESIS = 1e-11
_MOST_STEPS = 2_000_000  # in one level
_VALUES_AT_ONCE = 500_000

Signals = dict[str, Floats]


class System(Protocol):
    """Equations whose inputs are those of a level."""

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
    scenario: Scenario,
    times: Floats,
    tolerance: float | None = None,
    deadline: float = math.inf,
    marks: Sequence[float] | None = None,
) -> Trajectory:
    """Run through all levels. A time at the start of a level belongs to that level.

    `marks` has a time within each level, which is then taken for its end in the result.
    Raises `TimeoutError` once `time.monotonic()` passes `deadline`.
    """
    parts, level_ends, state, levels = [], [], start, scenario.levels
    cuts = np.searchsorted(times, [level.start_s for level in levels[1:]])
    marks = marks or [level.end_s for level in levels]
    for index, (own, mark) in enumerate(zip(np.split(times, cuts), marks, strict=True)):
        at_mark = int(np.searchsorted(own, mark))
        wanted = np.append(np.insert(own, at_mark, mark), levels[index].end_s)
        states, signals = follow(system, state, scenario, index, wanted, tolerance, deadline)
        if len(states) < len(wanted):
            raise TimeoutError
        state = states[-1].copy()
        level_ends.append(states[at_mark].copy())
        parts.append({key: np.delete(rows[:-1], at_mark, 0) for key, rows in signals.items()})
    return Trajectory(_joined(parts), level_ends)


def follow(
    system: System,
    state: Floats,
    scenario: Scenario,
    index: int,
    times: Floats,
    tolerance: float | None = None,
    deadline: float = math.inf,
) -> tuple[Floats, Signals]:
    """The states and signals at rising `times` in the level `index`, which starts at `state`.

    Once `time.monotonic()` passes `deadline`, it returns those that it has.
    """
    states, parts, done = np.empty((len(times), len(state))), [], 0
    for piece in scenario.timeline.pieces_of(index):
        is_last = piece.end_s == scenario.levels[index].end_s or times[-1] < piece.end_s
        own = times[done : len(times) if is_last else int(np.searchsorted(times, piece.end_s))]
        elapsed = (own if is_last else np.append(own, piece.end_s)) - piece.start_s
        reached = hold(system, state, piece, elapsed, tolerance, deadline)
        count, at_once = min(len(own), len(reached)), 1 + _VALUES_AT_ONCE // len(state)
        states[done : done + count] = reached[:count]
        done += count
        for first in range(0, count, at_once):
            rows = slice(first, min(first + at_once, count))
            parts.append(system.signals(reached[rows], piece.at(own[rows])))
        if is_last or len(reached) < len(elapsed):
            break
        state = reached[-1]
    return states[:done], _joined(parts)


def _joined(parts: Sequence[Signals]) -> Signals:
    return {key: np.concatenate([part[key] for part in parts]) for key in parts[0]} if parts else {}


def hold(
    system: System,
    state: Floats,
    level: Level,
    elapsed: Floats,
    tolerance: float | None = None,
    deadline: float = math.inf,
) -> Floats:
    """The states after each of the rising times `elapsed`, from the start of a level or piece.

    Once `time.monotonic()` passes `deadline`, it returns those that it has.
    """
    usual = _LARGE_TOLERANCE if len(state) > _MOST_DENSE_STATES else TOLERANCE
    tolerance = tolerance or (RINGING_TOLERANCE if system.rings else usual)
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

    def unclamped(time: float, at: Floats) -> Floats:
        return system.derivatives(at, level.at(level.start_s + time))

    signs = system.clamp_signs
    held: Flags = (signs != 0) & (signs * state <= 0)
    held &= signs * unclamped(0, state) <= 0

    def rates(time: float, at: Floats) -> Floats:
        return np.where(held, 0, unclamped(time, at))

    def slopes(time: float, at: Floats) -> Floats:
        """LSODA's own differences shrink with the rates, to noise near rest."""
        step = _RINGING_DIFFERENCE_STEP if system.rings else _DIFFERENCE_STEP
        return jacobian(lambda states: rates(time, states), at, step)

    def margins(time: float, at: Floats) -> Floats:
        """Positive for as long as each clamp stays as it is."""
        return _HYSTERESIS + signs * np.where(held, -unclamped(time, at), at)

    def solver_from(time: float, at: Floats) -> OdeSolver:
        if len(at) > _MOST_DENSE_STATES:
            return RK45(rates, time, at, duration, rtol=tolerance, atol=tolerance / 10)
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
        if signs.any() and (crossed := margins(time, solver.y) < 0).any():
            time = _first_zero(margins, crossed, between, solver.t_old, time)
            state = between(time)
            margin = margins(time, state)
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
    margins: Callable[[float, Floats], Floats],
    which: Flags,
    between: _Interpolant,
    before: float,
    after: float,
) -> float:
    def margin(time: float) -> float:
        return float(margins(time, between(time))[which].min())

    if margin(before) <= 0:
        return before
    if margin(after) >= 0:
        return after
    return float(brentq(margin, before, after, xtol=1e-15))
