"""Running an outside tool with a time limit, leaving none of its processes behind."""

import contextlib
import os
import signal
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path

import psutil

from pfdroop.errors import CompilerError, InputError

DEFAULT_TIME_LIMIT_S = 900.0

_PACKAGE_ROOT = Path(__file__).parents[2]


def time_limit_s() -> float:
    """How long one call of a compiler may take."""
    text = os.environ.get("PFDROOP_BUILD_TIMEOUT_S", "")
    with contextlib.suppress(ValueError):
        if 0 < (seconds := float(text or DEFAULT_TIME_LIMIT_S)) <= 1e6:
            return seconds
    raise InputError(
        f"PFDROOP_BUILD_TIMEOUT_S is {text!r}. Set it to a positive number of seconds."
    )


def run_tool(
    command: list[str], folder: Path | None = None, environment: Mapping[str, str] | None = None
) -> subprocess.CompletedProcess[str]:
    """Run to the end. The result's `stdout` holds both output streams."""
    limit = time_limit_s()
    try:
        process = subprocess.Popen(
            command,
            cwd=folder,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
        )
    except OSError as error:
        raise CompilerError(f"Cannot start {command[0]}: {error.strerror}.") from None
    with process:
        try:
            output, _ = process.communicate(timeout=limit)
        except subprocess.TimeoutExpired:
            raise CompilerError(
                f"The compiler was stopped after {limit:g} s. "
                "Set PFDROOP_BUILD_TIMEOUT_S to allow it more seconds."
            ) from None
        finally:
            if process.poll() is None:
                kill_tree(process.pid)
    return subprocess.CompletedProcess(command, process.returncode, output)


def kill_tree(pid: int) -> None:
    """End a process and all that it has started."""
    with contextlib.suppress(psutil.NoSuchProcess):
        process = psutil.Process(pid)
        process.suspend()  # so that it starts no child while we list them
        for child in process.children():
            kill_tree(child.pid)
        process.kill()


def python_module(module: str, *arguments: str) -> tuple[list[str], dict[str, str]]:
    """The command and the environment that run one of our modules, on one core."""
    search = os.pathsep.join(filter(None, [os.environ.get("PYTHONPATH"), str(_PACKAGE_ROOT)]))
    threads = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")
    environment = os.environ | threads | {"PYTHONPATH": search}
    return [sys.executable, "-P", "-m", module, *arguments], environment


def way_of_ending(status: int) -> str:
    """A process's exit status or signal, in words."""
    return (signal.strsignal(-status) if status < 0 else None) or f"exit status {status}"


def last_line(printed: Path) -> str:
    """A sentence on the end of a process's output, with a space in front; or nothing."""
    with contextlib.suppress(OSError), printed.open("rb") as file:
        file.seek(max(0, file.seek(0, os.SEEK_END) - 300))
        last = file.read().decode(errors="replace").strip().splitlines()[-1:]
        return "".join(f" Its last output: {line}" for line in last)
    return ""
