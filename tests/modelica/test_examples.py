import numpy as np
import pytest

from examples import EXAMPLES, expected_power
from pfdroop.compiler.library import bundled_library
from small_models import recorded


def test_every_example_has_a_scenario():
    assert {file.stem for file in (bundled_library() / "Examples").glob("*.mo")} == {
        *EXAMPLES,
        "package",
    }


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_starts_at_rest_and_matches_the_reference(name):
    scenario = EXAMPLES[name]
    times = scenario.output_times()
    outputs = [f"{unit.name}.P" for unit in scenario.converters]
    power = recorded(f"extends PFDroop.Examples.{name};", outputs, times).T
    assert np.ptp(power[times < scenario.events[0].at_s], axis=0).max() < 1e-6
    assert abs(power - expected_power(scenario)).max() < 1e-4
