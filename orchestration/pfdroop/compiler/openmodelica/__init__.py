"""Compiling with OpenModelica's `omc`."""

import os
import re
import shutil
import sys
from functools import lru_cache
from pathlib import Path

from pfdroop.compiler.model import Export, Model, string_literal
from pfdroop.compiler.process import run_tool
from pfdroop.errors import CompilerError, InputError

OLDEST = (1, 26)

_HOW_TO_INSTALL = (
    f"Install OpenModelica {OLDEST[0]}.{OLDEST[1]} or later from https://openmodelica.org, and put "
    "omc on PATH or set OPENMODELICAHOME to the folder that holds bin/omc. "
    "Or use --compiler embedded."
)
_PLACE = re.compile(r"^\[(.*?):(\d+):\d+-\d+:\d+:\w+\] ", re.MULTILINE)


def executable() -> Path | None:
    """Where omc should be, by OMPython's rule: under `OPENMODELICAHOME`, else on PATH."""
    if home := os.environ.get("OPENMODELICAHOME"):
        return Path(home, "bin", "omc.exe" if os.name == "nt" else "omc").absolute()
    found = shutil.which("omc")
    return Path(found).resolve() if found else None


def version() -> str:
    """The version of omc. Raises `CompilerError` if it is missing or too old."""
    omc = executable()
    if omc is None:
        raise CompilerError(f"OpenModelica was not found. {_HOW_TO_INSTALL}")
    if not omc.is_file():
        raise CompilerError(f"OPENMODELICAHOME is set, but there is no {omc}. {_HOW_TO_INSTALL}")
    return _version(omc, omc.stat().st_mtime_ns)


@lru_cache
def _version(omc: Path, _modified: int) -> str:
    answer = run_tool([str(omc), "--version"]).stdout.strip()
    found = re.search(r"(\d+)\.(\d+)\.\d+\S*", answer)
    if not found:
        raise CompilerError(f"{omc} gave no version, but: {answer[:300]!r}. {_HOW_TO_INSTALL}")
    if (int(found[1]), int(found[2])) < OLDEST:
        raise CompilerError(f"OpenModelica {found[0]} at {omc} is too old. {_HOW_TO_INSTALL}")
    return found[0]


def build(model: Model, library: Path, work: Path, export: Export | None) -> Path:
    """Compile `model` inside the empty folder `work`, and return the FMU's path.

    An FMU for our own runs offers Model Exchange alone, which is the more exact mode.
    """
    if export not in (None, Export()):
        raise InputError(
            "OpenModelica builds only FMI 2.0 FMUs for this machine. "
            "For FMI 3.0 or other platforms, use --compiler embedded."
        )
    from jinja2 import Environment, PackageLoader

    templates = Environment(loader=PackageLoader(__name__, "."), trim_blocks=True)
    templates.filters["string_literal"] = string_literal
    log, script = work / "messages.txt", work / "build.mos"
    files = [library / "package.mo", *model.write(work)]
    commands = templates.get_template("build.mos.jinja").render(
        model=model,
        work=work.as_posix(),
        log_file=log.as_posix(),
        files=[file.as_posix() for file in files],
        for_export=export is not None,
    )
    script.write_bytes(commands.encode())
    output = run_script(script)
    fmu = work / f"{model.identifier}.fmu"
    if not fmu.is_file():
        messages = log.read_text("utf-8", "replace").strip() if log.exists() else ""
        reason = _PLACE.sub(r"\1:\2: ", messages or output.strip() or "It gave no reason.")
        raise CompilerError(f"OpenModelica cannot compile {model.name}:\n{_shortened(reason)}")
    return fmu


def run_script(script: Path) -> str:
    """Run a script's lines in its folder, and return what was printed.

    They go through OMPython. But omc will not be a server for root, so root runs the file.
    """
    omc = executable()
    assert omc is not None
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        command = [str(omc), "--locale=C", script.name]
    else:
        client = Path(__file__).with_name("client.py")
        command = [sys.executable, "-P", str(client), str(omc.parents[1]), script.name]
    scratch = dict.fromkeys(("TMPDIR", "TMP", "TEMP"), str(script.parent))
    return run_tool(command, script.parent, os.environ | scratch).stdout


def _shortened(text: str) -> str:
    lines = [line[:400] for line in text.splitlines()]
    return "\n".join(lines if len(lines) <= 30 else [*lines[:15], "...", *lines[-15:]])
