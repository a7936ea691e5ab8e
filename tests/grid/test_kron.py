import numpy as np
import pytest

from known_answers import BUS_7_SHARES, KRON_WEIGHTS
from pfdroop.analysis.reduced import reduce_network
from pfdroop.grid.kron import kron_reduce


def test_ieee9_has_the_known_weights_and_load_shares(ieee9):
    network = reduce_network(ieee9)
    for pair, weight in KRON_WEIGHTS.items():
        assert -network.laplacian[pair] == pytest.approx(weight, abs=5e-7)
    assert network.load_share[7] == pytest.approx(BUS_7_SHARES, abs=5e-7)


def test_parallel_branches_add_and_series_ones_divide_a_load():
    reduction = kron_reduce(np.array([[0, 2], [2, 0], [2, 1]]), np.array([1.0, 2.0, 6.0]), 3, 2)
    assert reduction.laplacian == pytest.approx(np.array([[2, -2], [-2, 2]]))
    assert reduction.load_share[:, 2] == pytest.approx([1 / 3, 2 / 3])
