"""A lossless network whose powers are linear in its angles, per unit on the system base."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from pfdroop.arrays import Floats, Indices

_MOST_DENSE = 60  # nodes; up to here, setting up a sparse matrix costs more than it saves


@dataclass(frozen=True)
class LosslessNetwork:
    """A branch carries `susceptance * (first angle - second angle - shift)`."""

    n_nodes: int
    ends: Indices
    """Two nodes for each branch."""
    susceptance: Floats
    shift: Floats

    @cached_property
    def laplacian(self) -> Floats | sparse.csc_array:
        """The powers into the nodes for each angle; sparse unless the network is small."""
        first, second = self.ends.T
        rows = np.concatenate([first, second, first, second])
        columns = np.concatenate([first, second, second, first])
        entries = np.concatenate([self.susceptance] * 2 + [-self.susceptance] * 2)
        if self.n_nodes > _MOST_DENSE:
            return sparse.csc_array((entries, (rows, columns)), shape=(self.n_nodes,) * 2)
        matrix = np.zeros((self.n_nodes,) * 2)
        np.add.at(matrix, (rows, columns), entries)
        return matrix

    @cached_property
    def shift_load(self) -> Floats:
        """The loads at the nodes that act as the phase shifts do."""
        moved = np.outer(self.susceptance * self.shift, [-1, 1])
        return np.bincount(self.ends.ravel(), moved.ravel(), self.n_nodes).astype(np.float64)

    def solver(self, nodes: Indices) -> Callable[[Floats], Floats]:
        """From the powers into `nodes` to their angles, with all other angles at 0.

        Either step raises `LinAlgError` if reactances cancel each other.
        """
        part = self.laplacian[nodes][:, nodes]
        if isinstance(part, np.ndarray):
            return partial(np.linalg.solve, part)
        try:
            solve: Callable[[Floats], Floats] = splu(part.tocsc(), "MMD_AT_PLUS_A").solve
        except RuntimeError as error:
            raise np.linalg.LinAlgError(error) from None
        return solve

    def angles(self, reference: int) -> Callable[[Floats], Floats]:
        """From the powers into all nodes, or rows of them, to the angles from `reference`.

        That node takes what the powers lack of summing to zero.
        """
        others = self._others(reference)
        solve = self.solver(others)

        def angles(power: Floats) -> Floats:
            found = np.zeros(power.shape)
            found[..., others] = solve((power - self.shift_load)[..., others].T).T
            return found

        return angles

    def flows(self, angles: Floats) -> Floats:
        """The power in each branch, for the nodes' angles or rows of them."""
        first, second = self.ends.T
        return self.susceptance * (angles[..., first] - angles[..., second] - self.shift)

    def kron_reduced(self, terminals: Indices) -> tuple[Floats, Floats]:
        """The Laplacian between the terminals, and their shares of a load at each node."""
        rows = self.laplacian[terminals]
        rows = rows if isinstance(rows, np.ndarray) else rows.toarray()
        inner = self._others(terminals)
        share = np.zeros_like(rows)
        share[np.arange(len(terminals)), terminals] = 1
        if len(inner):
            share[:, inner] = -self.solver(inner)(rows[:, inner].T).T
        laplacian = share @ rows.T
        # Rows that sum to zero exactly keep a common angle from making power out of rounding.
        np.fill_diagonal(laplacian, 0)
        np.fill_diagonal(laplacian, -laplacian.sum(axis=1))
        return laplacian, share

    def _others(self, nodes: int | Indices) -> Indices:
        is_other = np.ones(self.n_nodes, bool)
        is_other[nodes] = False
        return np.flatnonzero(is_other)
