"""Kron reduction of a lossless network."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csc_array
from scipy.sparse.linalg import splu

from pfdroop.arrays import Floats, Indices


@dataclass(frozen=True)
class Reduction:
    """The network seen from its terminals: `P = laplacian @ theta + load_share @ node_loads`."""

    laplacian: Floats
    load_share: Floats
    """One column for each node of the whole network; each sums to 1."""


def kron_reduce(ends: Indices, susceptance: Floats, n_nodes: int, n_terminals: int) -> Reduction:
    """Remove all but the first `n_terminals` nodes. `ends` has one row of two nodes per branch."""
    first, second = ends.reshape(-1, 2).T
    rows = np.concatenate([first, second, first, second])
    columns = np.concatenate([first, second, second, first])
    entries = np.concatenate([susceptance, susceptance, -susceptance, -susceptance])
    kept = rows < n_terminals
    terminal_rows = np.zeros((n_terminals, n_nodes))
    np.add.at(terminal_rows, (rows[kept], columns[kept]), entries[kept])
    load_share = np.eye(n_terminals, n_nodes)
    if n_nodes > n_terminals:
        inner = ~kept & (columns >= n_terminals)
        interior = csc_array(
            (entries[inner], (rows[inner] - n_terminals, columns[inner] - n_terminals)),
            shape=(n_nodes - n_terminals,) * 2,
        )
        load_share[:, n_terminals:] = -splu(interior).solve(terminal_rows[:, n_terminals:].T).T
    laplacian = load_share @ terminal_rows.T
    # Rows that sum to zero exactly keep a common angle from making power out of rounding.
    np.fill_diagonal(laplacian, 0)
    np.fill_diagonal(laplacian, -laplacian.sum(axis=1))
    return Reduction(laplacian, load_share)
