"""Derivatives by differences."""

from collections.abc import Callable

import numpy as np

from pfdroop.arrays import Floats


def jacobian(rates: Callable[[Floats], Floats], state: Floats, step: float) -> Floats:
    """By central differences. `rates` takes rows of states."""
    shifts = np.diag(step * (1 + np.abs(state)))
    forward, backward = np.split(rates(np.concatenate([state + shifts, state - shifts])), 2)
    slopes: Floats = (forward - backward).T / (2 * shifts.diagonal())
    return slopes
