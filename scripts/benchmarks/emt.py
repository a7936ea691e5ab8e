"""A warm run of `ieee9-emt`."""

import time

import pfdroop
from benchmarks.measuring import fresh, median_seconds, power, reference_power


def emt() -> None:
    """Beside Radau on the reference, at several tolerances."""
    scenario = pfdroop.load_scenario("ieee9-emt")
    exact = reference_power(scenario, 1e-11)
    error = abs(power(pfdroop.simulate(scenario)) - exact).max()
    (ours,) = median_seconds([lambda: pfdroop.simulate(fresh(scenario))], 11)
    print("| | worst error, MW | time, s | times ours |\n|---|---|---|---|")
    print(f"| `pfdroop.simulate` | {error:.1e} | {ours:.2f} | 1 |")
    for tolerance in (1e-5, 1e-7, 1e-9):
        began = time.perf_counter()
        error = abs(reference_power(scenario, tolerance) - exact).max()
        seconds = time.perf_counter() - began
        print(
            f"| SciPy's Radau, {tolerance:g} | {error:.1e} | {seconds:.1f} | {seconds / ours:.0f} |"
        )
