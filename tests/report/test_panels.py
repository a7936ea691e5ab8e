import numpy as np
import pytest

from pfdroop.report.panels import run_panels
from report.sample_runs import numbered, sample_run, troubled_run


@pytest.mark.parametrize(
    ("controllers", "more"),
    [
        (["droop"], []),
        (["projection-based"], ["Multiplier"]),
        (["regfm-a1"], ["REGFM_A1 integrator"]),
        (["regfm-a1", "droop", "projection-free"], ["Multiplier", "REGFM_A1 integrator"]),
    ],
)
def test_a_panel_is_drawn_when_its_columns_exist(controllers: list[str], more: list[str]) -> None:
    panels = run_panels(*sample_run(controllers=controllers))
    assert [panel.quantity.name for panel in panels] == ["Power", "Frequency", *more]


def test_names_with_dots_find_their_own_columns() -> None:
    table, summary = sample_run(["a", "a.p_mw"])
    first, second = run_panels(table, summary)[0].curves
    assert np.array_equal(first.values, table["a.p_mw"])
    assert np.array_equal(second.values, table["a.p_mw.p_mw"])


def test_a_limit_has_its_converters_colour_unless_it_is_shared() -> None:
    table, summary = sample_run(["a", "b"])
    summary["converters"][0]["p_max_mw"] = 95.0
    power = run_panels(table, summary)[0]
    colours = {line.values[0]: line.colour for line in power.guides.lines}
    assert colours[95] == power.curves[0].colour
    assert colours[110] == power.curves[1].colour
    assert colours[20] not in {curve.colour for curve in power.curves}


def test_among_many_converters_only_the_limits_reached_are_in_the_overview() -> None:
    lines = run_panels(*sample_run(numbered(30)))[0].guides.lines
    assert len(lines) == 60
    assert {line.values[0] for line in lines if not line.on_request} == {110}


def test_an_overload_has_no_predicted_frequency() -> None:
    table, summary = troubled_run()
    (predicted,) = run_panels(table, summary)[1].guides.lines
    assert predicted.time_s.max() == summary["levels"][-1]["start_s"]
