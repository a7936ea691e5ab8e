"""The paper's statements on adding a line, on grids with a converter at every bus."""

import itertools
import math
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

import pfdroop
from grids import unit
from paper_grids import bound_of, limited_grid, problem_of, with_edge
from pfdroop.analysis.bound import constants, edge_proposition_gap, rate_bound


def star(rho_s, load_mw=280):
    """Three equal lines from a limited hub, bus 0, to three free units."""
    return pfdroop.Scenario(
        frequency_hz=50,
        stop_s=1,
        output_step_s=0.01,
        grid={
            "lines": [{"from": 0, "to": bus, "x": 0.1} for bus in (1, 2, 3)],
            "loads": [{"bus": 0, "p_mw": load_mw}],
        },
        converter=[
            unit(f"unit {bus}", bus, rho_s=rho_s, p_max_mw=100 if bus else 60) for bus in range(4)
        ],
    )


def trees_with_a_new_edge(reserve):
    """Each with an edge that meets the conditions on degree and weight."""
    for seed in itertools.count():
        problem, optimum = problem_of(limited_grid(seed, tree=True, reserve=reserve))
        rng, weights = np.random.default_rng([seed, 1]), problem.adjacency
        degree = np.count_nonzero(weights, axis=1)
        ends = itertools.combinations(np.flatnonzero(degree < degree.max()), 2)
        first, second = rng.choice([pair for pair in ends if not weights[pair]])
        weight = rng.uniform(0.1, 1) * weights.max()
        yield rng, problem, with_edge(problem, first, second, weight), optimum


def change(before, after, optimum, nu0):
    ratio = bound_of(after, optimum, nu0).rate / bound_of(before, optimum, nu0).rate
    return "same" if ratio == pytest.approx(1, rel=1e-9) else "rose" if ratio > 1 else "fell"


def changes_under_all_conditions(binding, reserve):
    """For 200 trees, with rho and nu0 drawn until the proposition applies."""
    counts = Counter()
    for rng, before, after, optimum in itertools.islice(trees_with_a_new_edge(reserve), 1000):
        known = constants(before, optimum)
        for rho, nu0 in 10 ** rng.uniform([-4, -4], [1, 2], (50, 2)):
            old, new = replace(before, rho=rho), replace(after, rho=rho)
            if rate_bound(old, optimum, known, nu0).binding != binding:
                continue
            if edge_proposition_gap(old, new, optimum, nu0) is None:
                counts[change(old, new, optimum, nu0)] += 1
                break
        if counts.total() == 200:
            break
    return counts


def test_a_new_edge_can_lower_the_bound_under_the_conditions_on_degree_and_weight():
    trees = itertools.islice(trees_with_a_new_edge(0.5), 400)
    assert Counter(change(*case, 1) for _, *case in trees) == {"rose": 302, "fell": 98}


def test_a_new_edge_can_lower_the_bound_under_all_conditions():
    assert changes_under_all_conditions("cubic", 0.5) == {"rose": 174, "fell": 26}


def test_a_new_edge_changes_the_bound_where_the_linear_inequality_binds():
    assert changes_under_all_conditions("linear", 1e-6) == {"rose": 94, "fell": 106}


@pytest.mark.parametrize(
    ("load_mw", "nu0", "binding", "bounds"),
    [(280, 0.01, "cubic", (0.1296, 0.1179)), (359.99, 1, "linear", (1.546e-6, 1.159e-6))],
)
def test_a_line_between_two_leaves_of_a_star_lowers_the_bound(load_mw, nu0, binding, bounds):
    scenario = star(0.01, load_mw)
    assert pfdroop.analyze(scenario, at=0, nu0=nu0)["binding"] == binding
    (line,) = pfdroop.analyze(scenario, nu0=nu0, add_lines=[(1, 2, 0.1)])
    assert line["proposition_applies"]
    assert (line["rate_bound_before"], line["rate_bound"]) == pytest.approx(bounds, rel=1e-3)


def test_no_rho_saves_the_star_since_only_f_changes():
    before, optimum = problem_of(star(1))
    after = with_edge(before, 1, 2, 10)
    old, new = (vars(constants(problem, optimum)) for problem in (before, after))
    changed = {key for key in old if new[key] != pytest.approx(old[key])}
    assert changed == {"w_sum", "frobenius_bound"}
    for rho, nu0 in itertools.product(np.geomspace(1e-5, 1e3, 33), (0.01, 1, 100)):
        assert change(replace(before, rho=rho), replace(after, rho=rho), optimum, nu0) == "fell"


def test_a_small_rho_lets_an_edge_raise_the_bound_if_it_raises_kappa_times_alpha():
    for _, before, after, optimum in itertools.islice(trees_with_a_new_edge(0.5), 400):
        old, new = constants(before, optimum), constants(after, optimum)
        assert new.kappa * new.alpha > old.kappa * old.alpha
        assert change(replace(before, rho=1e-12), replace(after, rho=1e-12), optimum, 1) == "rose"


def test_the_condition_for_uniform_weights_is_the_general_one_and_fails_with_it():
    before, optimum = problem_of(star(1))
    after, c = with_edge(before, 1, 2, 10), constants(before, optimum)
    edges, nu0, k, m = 3, 0.01, 40.95, before.droop_gain.max()
    assert k / m > 1
    right = m / k + nu0 / math.sqrt(k * c.d_max * 10)
    right += edges * m * c.varrho / (math.sqrt(k) * c.frobenius_bound**2)
    largest_rho = right / (21 / 2 * edges - math.sqrt(edges) * nu0)
    for factor, gap in ((1 - 1e-9, None), (1 + 1e-9, "rho is too large")):
        old, new = (replace(problem, rho=factor * largest_rho) for problem in (before, after))
        assert edge_proposition_gap(old, new, optimum, nu0) == gap
        assert change(old, new, optimum, nu0) == "fell"


def test_each_condition_of_the_proposition_is_named_when_it_fails():
    before, optimum = problem_of(star(0.01))

    def gap(first, second, weight, nu0=0.01, problem=before):
        return edge_proposition_gap(
            problem, with_edge(problem, first, second, weight), optimum, nu0
        )

    assert gap(1, 2, 10) is None
    assert "does not just add one edge" in gap(0, 1, 1)
    assert gap(1, 2, 10.001) == "its weight is above the largest"
    path = with_edge(with_edge(before, 0, 3, -10), 2, 3, 10)
    assert gap(0, 3, 1, problem=path) == "one of its ends has the largest degree"
    largest_nu0 = math.sqrt(40.95) * 0.01 * (1 - 2.2 / 3)
    assert gap(1, 2, 10, 0.999 * largest_nu0) is None
    assert gap(1, 2, 10, 1.001 * largest_nu0) == "the smallest k is too small"


def test_the_proposition_says_nothing_if_the_edge_changes_which_inequality_binds():
    gaps = set()
    for reserve_mw in np.geomspace(1, 79, 60):
        before, optimum = problem_of(star(0.01, 360 - reserve_mw))
        after = with_edge(before, 1, 2, 10)
        if bound_of(before, optimum, 0.01).binding != bound_of(after, optimum, 0.01).binding:
            gaps.add(edge_proposition_gap(before, after, optimum, 0.01))
    assert gaps == {"it changes which inequality binds"}
