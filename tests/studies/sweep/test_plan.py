import json
from statistics import NormalDist

import numpy as np
import pytest

from eventful import eventful
from grids import edited, pair
from pfdroop import InputError, sweep
from pfdroop.studies.sweep.plan import Plan, define


def planned(scenario, vary, samples=None, method="lhs", seed=0, outages=False):
    return Plan(define(scenario, vary, samples, method, seed, outages, None))


def all_values(plan):
    return [plan.values(point) for point in range(1, plan.count + 1)]


def test_the_first_key_changes_slowest_and_ranges_are_round(ieee9):
    plan = planned(ieee9, {"vsc2.p_max_mw": "95, 104", "vsc1.droop": "0.03:0.06:4"})
    assert all_values(plan) == [[p, d] for p in (95, 104) for d in (0.03, 0.04, 0.05, 0.06)]
    assert all_values(planned(ieee9, {"*.k": "1:100:3:log"})) == [[1], [10], [100]]
    assert all_values(planned(ieee9, {"vsc1.p_set_mw": "-0.3:0.1:5"}))[3] == [0]


@pytest.mark.parametrize(
    ("key", "value", "found", "expected"),
    [
        ("*.k", 7, lambda s: [u.k for u in s.converters], [7, 7, 7]),
        ("wind.droop", 0.1, lambda s: [u.droop for u in s.converters], [0.05, 0.05, 0.1]),
        ("controller", "droop", lambda s: {u.controller for u in s.converters}, {"droop"}),
        ("bess.emt.i_max_pu", 2, lambda s: [u.emt.i_max_pu for u in s.converters], [2, 1.2, 1.2]),
        ("*.q_droop*", 2, lambda s: [u.q_droop for u in s.converters], [0.1] * 3),
        ("frequency_hz", 60, lambda s: s.frequency_hz, 60),
        ("grid.load_lag_s", 0.1, lambda s: s.grid.load_lag_s, 0.1),
        ("line.3-2.tap", 1.1, lambda s: [e.tap for e in s.grid.lines], [1, 1.1, 1, 1]),
        ("line.*.x*", 2, lambda s: [e.x for e in s.grid.lines], [0.3, 0.3, 0.4, 0.6]),
        ("load.1.p_mw", 9, lambda s: [e.p_mw for e in s.grid.loads], [9, 15, 10, 20]),
        ("load@2.p_mw*", 0.5, lambda s: [e.p_mw for e in s.grid.loads], [20, 7.5, 5, 20]),
        ("event.*.add_load_mw", 5, lambda s: [e.add_load_mw for e in s.events[:2]], [5, None]),
        ("event.1.bus", "3", lambda s: s.events[0].bus, 3),
    ],
)
def test_a_key_changes_what_it_names_and_leaves_the_base_alone(key, value, found, expected):
    plan = planned(eventful("reduced"), {key: [value]})
    assert found(plan.scenario_at(1)) == expected
    assert plan.scenario == eventful("reduced")


def test_a_converter_may_have_dots_or_a_lists_name():
    plan = planned(pair(100, {"name": "line"}, {"name": "a.b=1"}), {"line.k": [1], "a.b=1.k": [2]})
    assert [unit.k for unit in plan.scenario_at(1).converters] == [1, 2]


@pytest.mark.parametrize(
    ("vary", "options", "message"),
    [
        ({"vsc1.dropp": "1"}, {}, 'Cannot vary "vsc1.dropp": .* Did you mean droop'),
        ({"vcs1.k": "1"}, {}, 'no converter "vcs1". Did you mean "vsc1"'),
        ({"k": "1"}, {}, r"Write \*\.k"),
        ({"vsc1.name": "1"}, {}, "is no number there"),
        ({"line.1-2.x": "1"}, {}, 'no line 1-2. There are: "1-4"'),
        ({"event.0.at_s": "1"}, {}, "has 5, counted from 1"),
        ({"event.1.p_max_mw": "1"}, {}, "that event has no p_max_mw"),
        ({"vsc1.k_p*": "2"}, {}, "no such value to multiply"),
        ({"vsc1.fmu_parameters.k": "2"}, {}, "has no fmu"),
        ({"controller": "drop"}, {}, "Did you mean droop"),
        ({"*.k": "1,,2"}, {}, "not a finite number"),
        ({"*.k": "nan"}, {}, "not a finite number"),
        ({"*.k": []}, {}, "no values"),
        ({"*.k": "1:2"}, {}, "start:stop:count"),
        ({"*.k": "10:10:100"}, {}, "start and stop must differ"),
        ({"vsc1.k": "1,2", "*.k": "3"}, {}, r'"vsc1.k": the later "\*.k" overwrites it'),
        ({"line.1.x*": "1,2", "line.1-4.x": "3"}, {}, "overwrites it"),
        ({"*.k": "1:2:0.5"}, {}, "the count must be a whole number"),
        ({"*.k": "1:2:1e11"}, {}, "limit of 1,000,000"),
        (
            {"*.k": "1:2:2000", "*.droop": "1:2:2000"},
            {},
            "4,000,000 points; the limit is 1,000,000",
        ),
        ({"*.k": "uniform:1:2"}, {"samples": 10**11}, "the limit is 1,000,000"),
        ({"*.k": "uniform:1:2"}, {}, "Add --samples"),
        ({"*.k": "uniform:2:1"}, {"samples": 2}, "lower end"),
        ({"*.k": "1,2"}, {"samples": 2}, "needs a distribution"),
        ({"*.k": "normal:9:1"}, {"samples": 2, "method": "sobol"}, "no method"),
        ({}, {}, "nothing to sweep"),
        ({}, {"outages": True, "outage_at_s": 200}, "below 155 s"),
        ({"*.k": "1"}, {"workers": 0}, "--workers"),
        ({"*.k": "1"}, {"timeout_s": 0}, "--timeout"),
        ({"*.k": "1"}, {"scheduler": " "}, "takes an address"),
    ],
)
def test_a_wrong_sweep_is_refused_before_anything_is_written(
    ieee9, tmp_path, vary, options, message
):
    with pytest.raises(InputError, match=message):
        sweep(ieee9, tmp_path / "out", vary=vary, **options)
    assert not (tmp_path / "out").exists()


def test_a_latin_hypercube_has_one_sample_in_each_stratum_of_each_key(ieee9):
    vary = {"*.k": "uniform:20:70", "*.droop": "normal:0.05:0.005", "*.rho_s": "loguniform:0.1:10"}
    k, droop, rho = np.array(all_values(planned(ieee9, vary, 50))).T
    shares = (k - 20) / 50, map(NormalDist(0.05, 0.005).cdf, droop), (np.log10(rho) + 1) / 2
    strata = [[int(50 * share) for share in own] for own in shares]
    assert [sorted(own) for own in strata] == [list(range(50))] * 3
    assert abs(np.corrcoef(strata)[0, 1:]).max() < 0.4


def test_samples_follow_their_seed_and_cross_with_listed_values(ieee9):
    def drawn(seed):
        vary = {"*.k": "normal:40:4", "controller": "droop,regfm-a1"}
        return all_values(planned(ieee9, vary, 2000, "monte-carlo", seed))

    first = drawn(1)
    assert first == drawn(1) != drawn(2)
    k = [row[0] for row in first]
    assert k[:2000] == k[2000:]
    assert (np.mean(k), np.std(k)) == pytest.approx((40, 4), abs=0.3)


def test_outages_are_each_converter_and_then_each_closed_line():
    plan = planned(edited(eventful("reduced"), event=[]), {}, outages=True)
    names = ["bess", "solar", "wind", "line 1-2", "line 2-3", "line 3-1"]
    assert all_values(plan) == [[name] for name in names]
    assert [plan.scenario_at(i).events[-1].phrase for i in (2, 6)] == [
        "solar trips",
        "line 3-1 trips",
    ]


def test_a_later_key_may_refine_or_multiply_an_earlier_one(ieee9):
    plan = planned(ieee9, {"*.k": [10], "vsc1.k": [20], "*.k*": [3]})
    assert [unit.k for unit in plan.scenario_at(1).converters] == [60, 30, 30]


def test_numpy_integers_serve_as_count_and_seed(ieee9):
    definition = planned(ieee9, {"*.k": "uniform:1:2"}, np.int64(3), seed=np.int64(1)).definition
    assert json.loads(json.dumps(definition))["samples"]["count"] == 3


def test_an_outage_takes_the_place_of_the_scenarios_own_later_trip():
    own = [{"trip": "solar"}, {"trip_line": "2-1"}, {"close_line": "1-2"}]
    events = [{"at_s": 2 + i} | event for i, event in enumerate(own)]
    plan = planned(edited(eventful("reduced"), event=events, stop_s=20), {}, outages=True)
    times = [[event.at_s for event in plan.scenario_at(i).events] for i in (2, 4, 5)]
    assert times == [[3, 4, 1], [2, 4, 1], [2, 3, 4, 1]]


def test_a_converter_named_like_a_line_keeps_its_outage():
    plan = planned(pair(50, {"name": "line 1-2"}), {}, outages=True)
    assert plan.count == 3 and plan.scenario_at(1).events[0].trip == "line 1-2"


def test_a_vendors_parameters_may_be_integers_and_booleans_but_it_has_no_other_controller():
    scenario = pair(100, {"name": "a", "fmu": "a.fmu"})
    vary = {"a.fmu_parameters.n": "72", "a.fmu_parameters.on": "True", "controller": "droop"}
    vendor, own = planned(scenario, vary).scenario_at(1).converters
    assert repr(dict(vendor.fmu_parameters)) == "{'n': 72, 'on': True}"
    assert (vendor.controller, own.controller) == ("projection-free", "droop")
    with pytest.raises(InputError, match="has that as its controller"):
        planned(scenario, {"a.controller": "droop"})
