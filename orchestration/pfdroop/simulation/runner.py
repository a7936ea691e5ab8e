"""Running one FMU from start to end."""

import ctypes
import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path

import fmpy
import numpy as np

from pfdroop.arrays import Floats
from pfdroop.compiler.model import TOLERANCE
from pfdroop.errors import CompilerError, SimulationError
from pfdroop.simulation.circuits.circuit import Values
from pfdroop.simulation.native import driver

Progress = Callable[[float], None]
"""Told now and then which share of the work is done."""


class Runner:
    """A loaded FMU. It is run as Co-Simulation if it offers that, and else as Model Exchange.

    Instances are reset and used again, because some tools' FMUs survive only so many.
    """

    def __init__(self, folder: Path) -> None:
        description = fmpy.read_model_description(folder, validate=False)
        interface = description.coSimulation or description.modelExchange
        binary = folder / "binaries" / fmpy.platform / interface.modelIdentifier
        try:
            self._library = ctypes.CDLL(f"{binary}{fmpy.sharedLibraryExtension}")
        except OSError as error:
            raise CompilerError(f"Cannot load the compiled model: {error}") from None
        addresses = [
            ctypes.cast(getattr(self._library, name, 0), ctypes.c_void_p)
            for name in driver().driver_functions().decode().split()
        ]
        self._opening = (
            (ctypes.c_void_p * len(addresses))(*addresses),
            description.coSimulation is not None,
            description.guid.encode(),
            (folder / "resources").as_uri().encode(),
            description.numberOfContinuousStates,
            description.numberOfEventIndicators,
        )
        variables = description.modelVariables
        self._references = {variable.name: variable.valueReference for variable in variables}
        self._names = {variable.valueReference: variable.name for variable in variables}
        elements = defaultdict(list)
        for variable in variables:
            if variable.causality == "parameter":
                name, _, subscripts = variable.name.partition("[")
                position = [int(index) for index in re.findall(r"\d+", subscripts)]
                elements[name].append((position, variable.valueReference))
        self._parameters = {name: [at for _, at in sorted(e)] for name, e in elements.items()}
        self._idle: list[int] = []

    def record(
        self,
        parameters: Values,
        outputs: Sequence[str],
        times: Floats,
        stop_s: float,
        progress: Progress | None = None,
    ) -> Floats:
        """Run from time 0. The first row of the result is `times`; each output has one more."""
        settable, values = self._flatten(parameters)
        wanted = np.array([self._references[name] for name in outputs], np.uint32)
        table = np.empty((1 + len(outputs), len(times)))
        table[0] = times
        native, unit, row = driver(), self._take(), ctypes.c_size_t(0)
        try:
            good = native.driver_start(
                unit, settable.ctypes.data, values.ctypes.data, len(values), stop_s, TOLERANCE
            )
            while good and row.value < len(times):
                good = native.driver_record(
                    unit,
                    table.ctypes.data,
                    len(times),
                    wanted.ctypes.data,
                    len(wanted),
                    table[1:].ctypes.data,
                    row,
                )
                if good and progress:
                    progress(row.value / len(times))
            if not good:
                raise SimulationError(self._failure(unit, times[row.value]))
        except BaseException:
            native.driver_close(unit)
            raise
        self._idle.append(unit)
        return table

    def _flatten(self, parameters: Values) -> tuple[np.ndarray, Floats]:
        references: list[int] = []
        values: list[float] = []
        for name, value in parameters.items():
            references += self._parameters.get(name, [])
            values += value.ravel().tolist() if isinstance(value, np.ndarray) else [value]
            if len(references) != len(values):
                raise CompilerError(f"The compiled model does not let its parameter {name} be set.")
        return np.array(references, np.uint32), np.array(values, np.float64)

    def _take(self) -> int:
        try:
            return self._idle.pop()
        except IndexError:
            unit: int | None = driver().driver_open(*self._opening)
        if unit is None:
            raise MemoryError
        return unit

    def _failure(self, unit: int, time: float) -> str:
        message = driver().driver_message(unit).decode(errors="replace") or "it gave no reason"
        when = "" if message.startswith("at t =") else f"at t = {time:.9g} s: "
        return f"The simulation failed {when}{message}."


@cache
def runner_for(folder: Path) -> Runner:
    """The one runner of an unpacked FMU in this process."""
    return Runner(folder)
