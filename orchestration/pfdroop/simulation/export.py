"""FMUs for use in other tools."""

import os
import shutil
import warnings
from collections.abc import Sequence
from pathlib import Path

from pfdroop.compiler import compile_model
from pfdroop.compiler.model import Model
from pfdroop.compiler.user_files import class_model
from pfdroop.errors import PFDroopWarning
from pfdroop.files import make_folder, replacing
from pfdroop.scenario import Scenario
from pfdroop.simulation.scenario_model import complete_model
from pfdroop.simulation.simulate import ScenarioSource, as_scenario

_OPENMODELICA_LIMITS = (
    "OpenModelica {} built this FMU. Prefer its Model Exchange mode: in Co-Simulation it ignores "
    "the importer's tolerance, and handles an event only at the end of a step."
)


def build(
    model: ScenarioSource,
    out: str | os.PathLike[str] = "fmus",
    *,
    files: Sequence[str | os.PathLike[str]] = (),
    compiler: str = "auto",
) -> Path:
    """Write `model` as an FMU into the folder `out`, and return the file.

    `model` is a scenario, a class of the library such as `PFDroop.Examples.IEEE9`, or a class
    that the Modelica `files` define.
    """
    source, stem = _resolve(model, files)
    if compiler == "auto" and source.stop_s is not None:
        compiler = "embedded"  # a scenario's load steps would come late in omc's Co-Simulation
    target = Path(out) / f"{stem}.fmu"
    make_folder(target.parent)
    fmu = compile_model(source, compiler, for_export=True)
    with replacing(target) as scratch:
        shutil.copyfile(fmu.file, scratch)
    limits = [_OPENMODELICA_LIMITS.format(fmu.compiler_version)] * (fmu.compiler == "openmodelica")
    for text in (*fmu.warnings, *limits):
        warnings.warn(text, PFDroopWarning, stacklevel=2)
    return target


def _resolve(model: ScenarioSource, files: Sequence[str | os.PathLike[str]]) -> tuple[Model, str]:
    """What to compile, and the name of the FMU's file."""
    if isinstance(model, Scenario):
        source = complete_model(model)
        return source, source.name
    name = os.fspath(model)
    if files or (name.startswith("PFDroop.") and not Path(name).is_file()):
        return class_model(name, files), name
    return complete_model(as_scenario(name)), Path(name).stem
