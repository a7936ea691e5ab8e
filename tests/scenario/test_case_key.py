import pytest

import pfdroop
from case_files import edited


@pytest.fixture
def load(tmp_path):
    def load(top="", end="", case='"four.m"'):
        edited(tmp_path, "four.m")
        (tmp_path / "a.toml").write_text(
            f"frequency_hz = 60\nstop_s = 1\noutput_step_s = 0.1\n{top}\n"
            f"[grid]\ncase = {case}\n{end}"
        )
        return pfdroop.load_scenario(tmp_path / "a.toml")

    return load


def test_the_case_is_found_beside_the_scenario_and_its_notes_are_warnings(load):
    scenario = load()
    assert (len(scenario.grid.lines), len(scenario.converters)) == (5, 2)
    assert any("Generators out of service (1)" in warning for warning in scenario.warnings)


def test_the_file_adds_loads_and_changes_converters(load):
    scenario = load(
        end='loads = [{ bus = 4, p_mw = 1 }]\n[[converter]]\nname = "gen2"\ndroop = 0.03'
    )
    assert [(u.name, u.droop) for u in scenario.converters] == [("gen2", 0.03), ("gen1", 0.05)]
    assert len(scenario.grid.loads) == len(load().grid.loads) + 1


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"top": "base_mva = 10"}, "base_mva: the case's is 100"),
        ({"case": "9"}, "must be a file name in quotes"),
        ({"case": '"five.m"'}, "five.m: There is no such file"),
        ({"end": '[[converter]]\nname = "gen22"\ndroop = 0.03'}, 'no converter "gen22".*"gen2"'),
    ],
)
def test_mistakes_are_named(keys, cause, load):
    with pytest.raises(pfdroop.InputError, match=cause):
        load(**keys)
