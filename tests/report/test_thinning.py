import numpy as np
import pytest

from pfdroop.report.thinning import extreme_rows


def test_a_short_signal_keeps_every_row() -> None:
    assert extreme_rows(np.zeros(100), 100).tolist() == list(range(100))


@pytest.mark.parametrize("rows", [21, 27, 100, 107])
def test_a_spike_survives_wherever_it_is(rows: int) -> None:
    for spike in (*np.eye(rows), *-np.eye(rows)):
        assert np.abs(spike[extreme_rows(spike, 20)]).max() == 1


@pytest.mark.parametrize("rows", [101, 147, 1000, 99_999])
def test_the_rows_kept_are_few_ordered_and_include_both_ends(rows: int) -> None:
    kept = extreme_rows(np.random.default_rng(0).normal(size=rows), 100)
    assert len(kept) <= 100
    assert (np.diff(kept) > 0).all()
    assert (kept[0], kept[-1]) == (0, rows - 1)
