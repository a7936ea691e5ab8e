import numpy as np
import pytest

from grids import edited, reference_run
from known_answers import TRANSIENT


def test_the_reference_gives_the_known_transient(ieee9):
    power = reference_run(ieee9, np.array(list(TRANSIENT), float))["p_mw"]
    assert power[:, :2] == pytest.approx(np.array(list(TRANSIENT.values())), abs=1e-5)


def test_the_two_schemes_part_only_when_a_limit_is_released(ieee9):
    drop = {"at_s": 155, "bus": 7, "add_load_mw": -75}
    free = edited(ieee9, stop_s=170, event=[*ieee9.events, drop])
    based = edited(free, each={"controller": "projection-based"})
    times = free.output_times()
    gap = abs(reference_run(free, times)["p_mw"] - reference_run(based, times)["p_mw"])
    assert gap[times < 155].max() < 0.003
    assert gap.max() > 5
