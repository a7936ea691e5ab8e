"""Warm runs of the 9-bus cases beside other solvers."""

import itertools
import time
from functools import partial

import numpy as np
from scipy.integrate import odeint

import pfdroop
from benchmarks.measuring import median_seconds, reference_power
from pfdroop.analysis.reduced import reduce_network, reduced_state
from pfdroop.arrays import Floats


def lean_lsoda(scenario: pfdroop.Scenario, tolerance: float) -> Floats:
    """The powers of `ieee9` in MW, from the model that a SciPy user would write for it alone.

    It calls LSODA through `odeint`, which loops over the rows in compiled code.
    """
    network, times = reduce_network(scenario), scenario.output_times()
    laplacian = network.laplacian
    settings = [
        (u.p_set_mw / 100, u.p_min_mw / 100, u.p_max_mw / 100, 100 * np.pi * u.droop, u.k, u.rho_s)
        for u in scenario.converters
    ]
    set_point, lowest, highest, droop_gain, k, rho = np.array(settings).T

    def rates(state: Floats, _: float, load: Floats) -> Floats:
        power = laplacian @ state[:3] + load
        upper = np.maximum(rho * (power - highest) + state[3:6], 0)
        lower = np.maximum(rho * (lowest - power) + state[6:], 0)
        d_omega = droop_gain * (set_point - power) - k * (upper - lower)
        multipliers = (upper - state[3:6]) / rho, (lower - state[6:]) / rho
        return np.concatenate([d_omega - d_omega[0], *multipliers])

    state, pieces = reduced_state(scenario, scenario.levels[0]).ravel(), []
    for level in scenario.levels:
        load = network.shares(level) / 100
        own = times[(times >= level.start_s) & (times <= level.end_s)]
        states = odeint(rates, state, own, (load,), rtol=tolerance, atol=tolerance)
        state = states[-1]
        rows = states if level.end_s == scenario.stop_s else states[:-1]
        pieces.append(100 * (rows[:, :3] @ laplacian + load))
    return np.concatenate(pieces)


def solvers() -> None:
    """A warm run of `ieee9`: time against accuracy."""
    scenario = pfdroop.load_scenario("ieee9")
    exact = reference_power(scenario, 1e-13)
    ours = partial(pfdroop.simulate, scenario, compiler="embedded")
    peer = partial(lean_lsoda, scenario, 1e-9)
    powers = {
        "`pfdroop.simulate`": ours().table.filter(like=".p_mw").to_numpy(),
        "SciPy's LSODA, tolerances 1e-9": peer(),
    }
    times = median_seconds([ours, peer], 21)
    print("| | worst error, MW | time, ms | times ours |\n|---|---|---|---|")
    for (name, power), seconds in zip(powers.items(), times, strict=True):
        error = abs(power - exact).max()
        print(f"| {name} | {error:.1e} | {1e3 * seconds:.2f} | {seconds / times[0]:.1f} |")


def emt() -> None:
    """A warm run of `ieee9-emt`, beside Radau on the reference at several tolerances."""
    scenario = pfdroop.load_scenario("ieee9-emt")
    exact = reference_power(scenario, 1e-11)
    fresh = (scenario.model_copy(update={"name": str(i)}) for i in itertools.count())
    error = abs(pfdroop.simulate(scenario).table.filter(like=".p_mw").to_numpy() - exact).max()
    (ours,) = median_seconds([lambda: pfdroop.simulate(next(fresh))], 11)
    print("| | worst error, MW | time, s | times ours |\n|---|---|---|---|")
    print(f"| `pfdroop.simulate` | {error:.1e} | {ours:.2f} | 1 |")
    for tolerance in (1e-5, 1e-7, 1e-9):
        began = time.perf_counter()
        error = abs(reference_power(scenario, tolerance) - exact).max()
        seconds = time.perf_counter() - began
        print(
            f"| SciPy's Radau, {tolerance:g} | {error:.1e} | {seconds:.1f} | {seconds / ours:.0f} |"
        )
