"""Where the Modelica library is."""

import os
from functools import cache
from pathlib import Path

from pfdroop.errors import InputError


def library_path() -> Path:
    """The folder `PFDroop`: the one that `PFDROOP_LIBRARY` names, else the package's own."""
    chosen = os.environ.get("PFDROOP_LIBRARY")
    if not chosen:
        return bundled_library()
    if not (Path(chosen) / "package.mo").is_file():
        raise InputError(
            f"PFDROOP_LIBRARY is {chosen}, which holds no package.mo. "
            "Point it at a copy of the library's folder PFDroop, or unset it."
        )
    return Path(chosen).resolve()


@cache
def bundled_library() -> Path:
    """The library inside the installed package, or beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    installed = package / "modelica" / "PFDroop"
    return installed if installed.is_dir() else package.parents[1] / "modelica" / "PFDroop"
