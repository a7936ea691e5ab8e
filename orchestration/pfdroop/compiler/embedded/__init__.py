"""The embedded compiler: rumoca flattens, CasADi writes C, and `runtime/` makes it an FMU."""

import hashlib
import uuid
from functools import cache
from importlib.metadata import version as installed
from pathlib import Path

from pfdroop.compiler import toolchain
from pfdroop.compiler.archive import pack
from pfdroop.compiler.model import Model
from pfdroop.version import __version__

RUNTIME = Path(__file__).parent / "runtime"


@cache
def version() -> str:
    """The versions of everything in the chain."""
    parts = f"rumoca {installed('rumoca')}, CasADi {installed('casadi')}"
    return f"{__version__} ({parts}, {toolchain.find().version})"


def build(model: Model, library: Path, work: Path, *, for_export: bool) -> Path:
    """Compile `model` inside the empty folder `work`, and return the FMU's path."""
    from fmpy import platform, sharedLibraryExtension

    from pfdroop.compiler.embedded.c_code import model_sources
    from pfdroop.compiler.embedded.description import model_description
    from pfdroop.compiler.embedded.flatten import flatten
    from pfdroop.compiler.embedded.translate import translate

    ode = translate(flatten(model, library, work))
    blank = str(uuid.UUID(int=0))
    files = {
        "modelDescription.xml": model_description(model, ode, blank),
        **{
            f"sources/{name}": text
            for name, text in model_sources(ode, model.identifier, blank).items()
        },
        **{f"sources/{path.name}": path.read_text("utf-8") for path in sorted(RUNTIME.iterdir())},
    }
    token = str(uuid.UUID(hashlib.sha256(repr(files).encode()).hexdigest()[:32]))
    content = work / "content"
    (content / "sources").mkdir(parents=True)
    for name, text in files.items():
        (content / name).write_bytes(text.replace(blank, token, 1).encode())
    binary = content / "binaries" / platform / (model.identifier + sharedLibraryExtension)
    binary.parent.mkdir(parents=True)
    toolchain.shared_library(content / "sources" / "fmi2.c", binary, ["-DDISABLE_PREFIX"])
    return pack(content, work / f"{model.identifier}.fmu")
