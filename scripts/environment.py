"""The virtual environment that the README's commands make for themselves."""

import hashlib
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
FOLDER = ROOT / ".venv"
TOOLS = FOLDER / ("Scripts" if os.name == "nt" else "bin")
PYTHON = TOOLS / ("python.exe" if os.name == "nt" else "python")


def prepare(*extras: str) -> Path:
    """Install the checkout with these extras, unless that is done, and return the interpreter."""
    if tuple(sys.version_info) < (3, 11):
        sys.exit(f"PFDroop needs Python 3.11 or later; this is {sys.version.split()[0]}.")
    wanted = {*extras} if _has_c_compiler() else {*extras, "zig"}
    project = (ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)
    fingerprint = hashlib.sha256(project).hexdigest()
    record = FOLDER / "installed.txt"
    installed = set(record.read_text().split()) if record.exists() and PYTHON.exists() else set()
    if fingerprint in installed and wanted <= installed:
        return PYTHON
    print(f"Installing PFDroop and its dependencies into {FOLDER}", flush=True)
    target = f".[{','.join(sorted(wanted))}]" if wanted else "."
    try:
        if not installed:
            venv.create(FOLDER, clear=True, symlinks=os.name != "nt")
            subprocess.run([PYTHON, "-m", "ensurepip"], check=True, stdout=subprocess.DEVNULL)
        subprocess.run([PYTHON, "-m", "pip", "install", "-q", "-e", target], cwd=ROOT, check=True)
    except subprocess.CalledProcessError as error:
        hint = " On Debian and Ubuntu, install python3-venv." if "ensurepip" in error.cmd else ""
        sys.exit(f"The installation failed, for the reason above.{hint}")
    kept = installed if fingerprint in installed else {fingerprint}
    record.write_text(" ".join(sorted(kept | wanted)))
    return PYTHON


def _has_c_compiler() -> bool:
    if not shutil.which("cc"):
        return False
    # On macOS `cc` exists, and fails, before the developer tools are installed.
    return subprocess.run(["cc", "--version"], capture_output=True).returncode == 0
