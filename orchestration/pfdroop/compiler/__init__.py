"""Modelica to FMU, through a cache."""

import os
import shutil
import zipfile
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from pfdroop.compiler import embedded, toolchain
from pfdroop.compiler.library import bundled_library, library_path
from pfdroop.compiler.model import Model
from pfdroop.compiler.store import cached, folder_digest
from pfdroop.errors import InputError

COMPILERS = ("auto", "embedded")


@dataclass(frozen=True)
class Fmu:
    """A compiled model in the cache."""

    file: Path
    folder: Path
    """The archive's content, without the sources."""
    compiler: str
    compiler_version: str


def compile_model(model: Model, compiler: str = "auto") -> Fmu:
    """The FMU of `model`, built only if the cache lacks it."""
    if compiler not in COMPILERS:
        raise InputError(f"There is no compiler {compiler!r}. Choose from: {', '.join(COMPILERS)}.")
    library = library_path()
    # A user's own copy of the library may be edited while Python runs; the package's is not.
    digest = _package_digest(library) if library == bundled_library() else folder_digest(library)
    return _compile(model, library, digest, os.environ.get("PFDROOP_CACHE"))


_package_digest = lru_cache(folder_digest)


@lru_cache(maxsize=256)
def _compile(model: Model, library: Path, library_digest: str, _cache: str | None) -> Fmu:
    def fill(entry: Path) -> None:
        work = entry / "work"
        work.mkdir()
        file = embedded.build(model, library, work).rename(entry / f"{model.name}.fmu")
        shutil.rmtree(work)
        with zipfile.ZipFile(file) as archive:
            needed = [name for name in archive.namelist() if not name.startswith("sources/")]
            archive.extractall(entry / "content", needed)

    version = embedded.version()
    key = (
        model,
        library_digest,
        _package_digest(Path(__file__).parent),
        version,
        toolchain.identity(),
    )
    entry = cached(model.name, key, fill)
    return Fmu(entry / f"{model.name}.fmu", entry / "content", "embedded", version)
