"""Measure PFDroop beside its peers, and print the tables of docs/benchmarks.md.

Run it with the interpreter that has PFDroop installed, on an idle machine.
"""

import itertools
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial

import numpy as np
from benchmark_analysis import analysis
from benchmark_cosim import cosim
from scipy.integrate import odeint

import pfdroop
from pfdroop.analysis.equilibria import reference_for, resting_state
from pfdroop.analysis.reduced import reduce_network, reduced_state
from pfdroop.arrays import Floats
from pfdroop.reference.integrate import integrate


def median_seconds(contenders: list[Callable[[], object]], rounds: int) -> list[float]:
    """The median time of each call. They take turns, so that a busy spell slows all alike."""
    seconds = np.empty((rounds, len(contenders)))
    for row in seconds:
        for i, work in enumerate(contenders):
            began, calls = time.perf_counter(), 0
            while (elapsed := time.perf_counter() - began) < 0.1:
                work()
                calls += 1
            row[i] = elapsed / calls
    return list(np.median(seconds, axis=0))


def reference_power(scenario: pfdroop.Scenario, tolerance: float) -> Floats:
    """Every row's powers in MW, from the numpy reference."""
    reference = reference_for(scenario)
    start, times = resting_state(scenario, reference), scenario.output_times()
    return integrate(reference, start, scenario, times, tolerance).signals["p_mw"]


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


def command(*arguments: str, cache: str) -> tuple[float, float]:
    """The seconds and the peak megabytes of one call of `pfdroop`, with its child processes."""
    began = time.perf_counter()
    # A fresh parent, because a child's peak memory starts from its parent's.
    program = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True, stdout=-3);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    peak = subprocess.check_output(
        [sys.executable, "-S", "-c", program, sys.executable, "-m", "pfdroop", *arguments],
        env=os.environ | {"PFDROOP_CACHE": cache},
    )
    return time.perf_counter() - began, int(peak) / (1e6 if sys.platform == "darwin" else 1e3)


def whole_command() -> None:
    """`pfdroop run ieee9`, with its check and its files."""
    print("| `pfdroop run ieee9` | time, s | peak memory, MB |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        arguments = "run", "ieee9", "--compiler", "embedded", "--out", folder
        for name in ("empty cache", "warm"):
            runs = [command(*arguments, cache=f"{folder}/cache{i}") for i in range(3)]
            seconds, megabytes = np.median(runs, axis=0)
            print(f"| {name} | {seconds:.1f} | {megabytes:.0f} |")


PARTS = {
    "solvers": solvers,
    "emt": emt,
    "command": whole_command,
    "cosim": cosim,
    "analysis": analysis,
}

if __name__ == "__main__":
    for part in sys.argv[1:] or PARTS:
        PARTS[part]()
        print()
