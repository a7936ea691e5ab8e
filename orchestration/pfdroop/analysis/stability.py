"""The modes of the linearisation at a level's steady state."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.linalg import eig

from pfdroop.analysis.equilibria import Reference, predictions, reference_for, resting_state
from pfdroop.arrays import Complexes, Floats
from pfdroop.reference.differences import jacobian
from pfdroop.scenario import Scenario

_DIFFERENCE_STEP = 1e-6
_GROWING = 1e-3  # per second; the differences' noise stays below this
_STATES_NAMED = 4


@dataclass(frozen=True)
class Modes:
    """The eigenvalues, without that of the common angle, and how much each state takes part."""

    eigenvalues: Complexes
    participation: Floats
    """One row for each state, and one column for each mode."""
    states: list[str]

    @property
    def slowest_rate(self) -> float:
        """The slowest decay per second; negative if a mode grows."""
        return -float(self.eigenvalues.real.max(initial=-math.inf))

    @property
    def is_unstable(self) -> bool:
        """Whether a mode grows."""
        return self.slowest_rate < -_GROWING

    def describe(self, mode: int) -> str:
        """A mode's eigenvalue and the states that make it."""
        value, weight = self.eigenvalues[mode], self.participation[:, mode]
        ranked = [i for i in np.argsort(-weight) if weight[i] > weight.max() / 4]
        named = list(dict.fromkeys(self.states[i] for i in ranked))[:_STATES_NAMED]
        swing = f" and swings at {abs(value.imag) / (2 * math.pi):.3g} Hz" if value.imag else ""
        return f"grows at {value.real:.3g} /s{swing}, mainly in {'; '.join(named)}"


def modes(scenario: Scenario, reference: Reference, index: int) -> Modes:
    """At the steady state of the level `index`. A state that a clamp holds is left out."""
    level, state = scenario.levels[index], resting_state(scenario, reference, index)
    moving = (reference.clamp_signs == 0) | (state != 0)
    slopes = jacobian(lambda at: reference.derivatives(at, level), state, _DIFFERENCE_STEP)
    values, left, right = eig(slopes[np.ix_(moving, moving)], left=True)
    kept = np.argsort(abs(values))[0 if scenario.grid.stiff else 1 :]
    names = [name for name, free in zip(reference.layout.names, moving, strict=True) if free]
    return Modes(values[kept], abs(left * right)[:, kept], names)


@lru_cache(maxsize=8)
def level_modes(scenario: Scenario) -> tuple[Modes | None, ...]:
    """The modes of each level; None where there is no steady state."""
    reference = reference_for(scenario)
    steady = enumerate(predictions(scenario))
    return tuple(modes(scenario, reference, index) if state else None for index, state in steady)


def is_unstable(scenario: Scenario, index: int) -> bool:
    """Whether the level `index` has a steady state from which a mode grows."""
    found = level_modes(scenario)[index] if scenario.model != "reduced" else None
    return found is not None and found.is_unstable


def instability_warnings(scenario: Scenario) -> list[str]:
    """A sentence on the levels whose steady state is unstable, if there are any.

    The reduced model is always stable.
    """
    if scenario.model == "reduced":
        return []
    unstable = [
        (level, found)
        for level, found in zip(scenario.levels, level_modes(scenario), strict=True)
        if found and found.is_unstable
    ]
    if not unstable:
        return []
    times = ", ".join(f"{level.start_s:g}" for level, _ in unstable[:8])
    level, worst = min(unstable, key=lambda pair: pair[1].slowest_rate)
    return [
        f"This tuning is unstable at the load from {times}{', ...' * (len(unstable) > 8)} s. At "
        f"{level.start_s:g} s a mode {worst.describe(int(worst.eigenvalues.real.argmax()))}."
    ]
