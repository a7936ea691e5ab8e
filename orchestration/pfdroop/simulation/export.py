"""FMUs for use in other tools."""

import os
import shutil
from pathlib import Path

from pfdroop.compiler import compile_model
from pfdroop.files import make_folder, replacing
from pfdroop.scenario import Scenario
from pfdroop.simulation.scenario_model import complete_model
from pfdroop.simulation.simulate import ScenarioSource, as_scenario


def build(
    model: ScenarioSource, out: str | os.PathLike[str] = "fmus", *, compiler: str = "auto"
) -> Path:
    """Write a scenario as one FMU into the folder `out`, and return the file."""
    source = complete_model(as_scenario(model))
    stem = source.name if isinstance(model, Scenario) else Path(model).stem
    target = Path(out) / f"{stem}.fmu"
    make_folder(target.parent)
    fmu = compile_model(source, compiler)
    with replacing(target) as scratch:
        shutil.copyfile(fmu.file, scratch)
    return target
