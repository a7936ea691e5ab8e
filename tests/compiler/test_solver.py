import numpy as np
import pytest
from scipy.integrate import solve_ivp

from pfdroop import SimulationError
from small_models import recorded


@pytest.mark.parametrize("rate", [1, 1e3, 1e8])
def test_the_dense_output_follows_a_forced_stiff_equation(rate):
    """On this equation a stiff method's steps may be right while all between them is wrong."""
    body = """
      parameter Real rate = 1;
      Real x(start=0, fixed=true);
    equation
      der(x) = -rate*(x - sin(time)) + cos(time);"""
    times = np.linspace(0, 20, 2001)
    assert abs(recorded(body, ["x"], times, rate=rate)[0] - np.sin(times)).max() < 1e-7


def test_a_stiff_oscillator_matches_scipy():
    body = """
      Real x(start=2, fixed=true);
      Real v(start=0, fixed=true);
    equation
      der(x) = v;
      der(v) = 100*(1 - x^2)*v - x;"""
    times = np.linspace(0, 300, 31)
    expected = solve_ivp(
        lambda _, y: [y[1], 100 * (1 - y[0] ** 2) * y[1] - y[0]],
        (0, 300),
        [2, 0],
        "LSODA",
        times,
        rtol=1e-12,
        atol=1e-12,
    )
    assert abs(recorded(body, ["x"], times)[0] - expected.y[0]).max() < 1e-6


@pytest.mark.parametrize(
    ("equations", "message"),
    [
        ("der(x) = x^2; y = x;", r"at t = (1|0\.99999\d*|1\.00000\d*) s: .*without bound"),
        ("der(x) = if x > 0 then -1 else 1; y = x;", r"at t = 1[.\d]* s: .*chatters"),
        ("der(x) = -1; y = sqrt(x);", r"at t = 2 s: a result is not a finite number"),
        ("der(x) = 1/(x - 1); y = x;", r"at t = 0 s: a derivative is not a finite number"),
        ("der(x) = 1; y = if y > 0 then -x else x;", r"at t = 0 s: the relations keep switching"),
        ('der(x) = 1; y = x; assert(x < 1.5, "too far");', r"at t = [.\d]+ s: too far"),
    ],
)
def test_a_failure_says_when_and_why(equations, message):
    body = f"Real x(start=1, fixed=true); Real y; equation {equations}"
    with pytest.raises(SimulationError, match=message):
        recorded(body, ["y"], [0, 2, 5])
