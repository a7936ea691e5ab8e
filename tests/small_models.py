"""Compiling and running a few lines of Modelica."""

import numpy as np

from pfdroop.compiler import compile_model
from pfdroop.compiler.model import Model, Source
from pfdroop.simulation.runner import runner_for


def compiled(body, compiler="embedded"):
    return compile_model(
        Model("Small", (Source("Small.mo", f"model Small\n{body}\nend Small;\n"),)), compiler
    )


def recorded(body, outputs, times, compiler="embedded", **parameters):
    times = np.asarray(times, float)
    runner = runner_for(compiled(body, compiler).folder)
    return runner.record(parameters, outputs, times, times[-1])[1:]
