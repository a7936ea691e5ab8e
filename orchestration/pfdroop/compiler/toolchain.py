"""Finding and running a C compiler."""

import os
import platform
import shlex
import shutil
import sys
import tempfile
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

from pfdroop.compiler.model import Export
from pfdroop.compiler.process import run_tool
from pfdroop.errors import CompilerError

# Without contraction, results do not depend on whether the processor fuses multiply and add.
_FLAGS = ["-std=c99", "-shared", "-fPIC", "-fvisibility=hidden", "-ffp-contract=off", "-s"]
_FLAGS += ["-O3", "-fno-math-errno"]


@dataclass(frozen=True)
class Toolchain:
    """A C compiler that takes GCC's flags."""

    command: tuple[str, ...]
    version: str


@cache
def find() -> Toolchain:
    """The compiler named by `CC`, else the system's, else that of the `ziglang` package."""
    if sys.platform != "win32":
        for command in filter(None, (shlex.split(os.environ.get("CC", "")), ["cc"])):
            if shutil.which(command[0]):
                answer = run_tool([*command, "--version"])
                if answer.returncode == 0:
                    return Toolchain(tuple(command), answer.stdout.partition("\n")[0].strip())
    return zig("No C compiler was found. Install your system's `cc` (GCC or Clang), or run")


def zig(
    advice: str = "Building for other platforms needs the compiler Zig. To install it, run",
) -> Toolchain:
    """The compiler of the `ziglang` package, which builds for any platform."""
    if not find_spec("ziglang"):
        raise CompilerError(f"{advice}:\n  {sys.executable} -m pip install ziglang")
    return Toolchain((sys.executable, "-m", "ziglang", "cc"), f"zig {version('ziglang')}")


def identity(export: Export | None = None) -> tuple[object, ...]:
    """What shapes a binary besides its source, for the keys of the cache."""
    compiler = zig() if export and export.all_platforms else find()
    return compiler.version, sys.platform, platform.machine(), _FLAGS


def fmi_headers() -> Path:
    """The folder of the FMI standard's header files."""
    import fmpy

    return Path(fmpy.__file__).parent / "c-code"


def shared_library(
    source: Path, target: Path, flags: list[str], machine: str | None = None
) -> None:
    """Compile one C file, which may include others beside it, to a shared library.

    `machine` is a target of Zig's; the default is this machine.
    """
    compiler = zig() if machine else find()
    command = [*compiler.command, *_FLAGS, *flags, f"-I{fmi_headers()}"]
    command += ["-target", machine] if machine else []
    # A plain output name, as it ends up in the binary; and linkers leave other files beside it.
    with tempfile.TemporaryDirectory() as folder:
        done = run_tool([*command, str(source), "-o", target.name, "-lm"], Path(folder))
        if done.returncode != 0:
            raise CompilerError(
                f"The C compiler ({compiler.version}) failed:\n{done.stdout[-2000:]}"
            )
        shutil.copyfile(Path(folder, target.name), target)
