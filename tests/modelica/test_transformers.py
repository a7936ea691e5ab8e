import numpy as np
import pytest

from small_models import recorded

GRID = """
  inner PFDroop.System system;
  PFDroop.{package}.StiffGrid grid(r=0.02, x=0.1);
  PFDroop.{package}.Bus high{capacitor};
  PFDroop.{package}.Transformer transformer(r=0.01, x=0.08, ratio=1.1);
  PFDroop.{package}.Bus low;
  PFDroop.{package}.ImpedanceLoad load(P=80, Q=-10);
equation
  connect(grid.pin, high.pin);
  connect(high.pin, transformer.pinA);
  connect(transformer.pinB, low.pin);
  connect(low.pin, load.pin);
"""


@pytest.mark.parametrize(("package", "b"), [("Phasor", 0), ("EMT", 0.05)])
def test_a_transformer_divides_the_voltage_and_the_current_by_its_ratio(package, b):
    start = "(b=0.05)" if b else ""
    found = recorded(GRID.format(package=package, capacitor=start), ["high.V", "low.V"], [0, 2])
    load = 1 / (0.8 + 0.1j)
    series = 0.01 + 0.08j + load
    high = 1 / (1 + (0.02 + 0.1j) * (1j * b + 1 / (1.1**2 * series)))
    assert found[:, -1] == pytest.approx(np.abs([high, high / 1.1 * load / series]), abs=1e-6)
