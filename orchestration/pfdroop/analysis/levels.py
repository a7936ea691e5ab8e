"""All that the theory says of one load level, as one flat record."""

import math
from dataclasses import asdict, fields
from typing import Any

import numpy as np

from pfdroop.analysis.bound import Constants, constants, outside_theory, rate_bound
from pfdroop.analysis.modes import Modes
from pfdroop.analysis.optimum import flow_problem, kkt_residual
from pfdroop.analysis.stability import Linearisation
from pfdroop.analysis.steady_state import SteadyState, limiter_states
from pfdroop.scenario import Scenario

Record = dict[str, Any]

_OPTIMUM = (
    *("frequency_hz", "p_mw", "limited", "multiplier_upper", "multiplier_lower"),
    *("headroom_up_mw", "headroom_down_mw", "kkt_residual"),
)
_RATES = (
    *("local_rate", "power_rate", "fastest_mode", "slowest_mode", "slowest_mode_states"),
    *("least_damping", "least_damped_mode", "least_damped_mode_states"),
)
_BOUND = (
    *("rate_bound", "bound_reason", "binding", "nu0", "beta_linear", "beta_cubic", "delta_min"),
    *("m_theta", *(field.name for field in fields(Constants)), "rho_interval"),
)


def level_record(
    scenario: Scenario, linear: Linearisation, index: int, nu0: float | None
) -> Record:
    """Every key is always there. What does not apply is None, and `bound_reason` says why."""
    level, steady = scenario.levels[index], linear.steady[index]
    record: Record = {
        "start_s": level.start_s,
        "load_mw": level.load_mw,
        "converters": [unit.name for unit in scenario.converters],
        **dict.fromkeys(_OPTIMUM + _RATES + _BOUND),
    }
    if steady is None:
        return record | {"bound_reason": "this level has no steady state"}
    balanced = scenario.model == "reduced" and not scenario.grid.stiff
    record |= _optimum(scenario, steady, level.load_mw if balanced else None)
    if not scenario.has_fmus and (modes := linear.modes(scenario, index)):
        record |= _rates(modes)
    return record | bound_record(scenario, linear, index, nu0)


def _optimum(scenario: Scenario, steady: SteadyState, load_mw: float | None) -> Record:
    units, (upper, lower) = scenario.converters, limiter_states(scenario, steady)
    powers = list(zip(units, steady.p_mw.tolist(), strict=True))
    return {
        "frequency_hz": scenario.frequency_hz + steady.d_omega / (2 * math.pi),
        "p_mw": steady.p_mw.tolist(),
        "limited": [unit.name for unit, push in zip(units, steady.limiter, strict=True) if push],
        "multiplier_upper": upper.tolist(),
        "multiplier_lower": lower.tolist(),
        "headroom_up_mw": [unit.p_max_mw - power for unit, power in powers],
        "headroom_down_mw": [power - unit.p_min_mw for unit, power in powers],
        "kkt_residual": kkt_residual(scenario, steady, load_mw),
    }


def _rates(modes: Modes) -> Record:
    values = modes.eigenvalues
    if not values.size:
        return {}
    slowest = int(values.real.argmax())
    ringing = slowest if modes.damping.min() == 1 else int(modes.damping.argmin())
    states = {mode: modes.main_states(mode) for mode in {slowest, ringing}}
    return {
        "local_rate": modes.slowest_rate,
        "power_rate": modes.visible_rate if modes.visible.size else None,
        "fastest_mode": float(abs(values).max()),
        "slowest_mode": [float(values[slowest].real), float(abs(values[slowest].imag))],
        "slowest_mode_states": states[slowest],
        "least_damping": float(modes.damping[ringing]),
        "least_damped_mode": [float(values[ringing].real), float(abs(values[ringing].imag))],
        "least_damped_mode_states": states[ringing],
    }


def bound_record(
    scenario: Scenario, linear: Linearisation, index: int, nu0: float | None
) -> Record:
    """The keys of the bound that apply, for a level that has a steady state."""
    if reason := outside_theory(scenario):
        return {"bound_reason": reason}
    levels = scenario.levels
    problem, optimum = flow_problem(scenario, linear.network, levels[index])
    if not optimum.active.any():
        return {"bound_reason": "no unit is limited, so kappa is undefined"}
    if np.all(optimum.active):
        return {"bound_reason": "every unit is limited, so kappa is 0"}
    known = constants(problem, optimum)
    record = asdict(known) | {"rho_interval": list(known.rho_interval)}
    if nu0 is None and index and linear.steady[index - 1]:
        nu0 = optimum.distance(
            problem, flow_problem(scenario, linear.network, levels[index - 1])[1]
        )
    if not nu0:
        return record | {"bound_reason": "no step from a steady state leads here, so give nu0"}
    bound = rate_bound(problem, optimum, known, nu0)
    return record | asdict(bound) | {"rate_bound": bound.rate, "binding": bound.binding, "nu0": nu0}
