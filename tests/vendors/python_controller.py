"""A controller as another maker might write it for PythonFMU: in kW and Hz, under other names."""

import os
import signal
import time

from pythonfmu import Boolean, Fmi2Causality, Fmi2Slave, Fmi2Variability, Integer, Real, String


class VendorDroop(Fmi2Slave):
    def __init__(self, **options):
        super().__init__(**options)
        self.Pmeas, self.fref, self.integral = 0.0, 50.0, 0.0
        self.register_variable(Real("Pmeas", causality=Fmi2Causality.input))
        self.register_variable(Real("fref", causality=Fmi2Causality.output))
        settings = {"Pref": 0.0, "HzPerKw": 0.0, "limited": False, "limitMw": 0, "fault": "none"}
        for name, value in settings.items():
            setattr(self, name, value)
            kind = {float: Real, bool: Boolean, int: Integer, str: String}[type(value)]
            fixed = {"causality": Fmi2Causality.parameter, "variability": Fmi2Variability.fixed}
            self.register_variable(kind(name, **fixed))
        self.first_power, self.disturbed_s = None, 0.0

    def do_step(self, current_time, step_size):
        above = (self.Pmeas - 1e3 * self.limitMw) / 1e5
        action = max(1.02 * above + self.integral, 0) if self.limited else 0
        self.integral += step_size * (action - self.integral) / 1.02
        self.fref = (
            50 + self.HzPerKw * (self.Pref - self.Pmeas) - 40.95 * action / 6.283185307179586
        )
        return self.misbehave(step_size)

    def misbehave(self, step_size):
        """A quarter of a second after the power has first jumped."""
        self.first_power = self.first_power or self.Pmeas
        self.disturbed_s += step_size * (abs(self.Pmeas - self.first_power) > 1e3)
        if self.disturbed_s < 0.25:
            return True
        if self.fault == "crash":
            os.kill(os.getpid(), signal.SIGSEGV)
        if self.fault == "hang":
            time.sleep(600)
        if self.fault == "nan":
            self.fref = float("nan")
        return self.fault != "refuse"
