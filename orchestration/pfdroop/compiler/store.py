"""The per-user store of build results. Several processes may fill it at once."""

import hashlib
import os
import shutil
from collections.abc import Callable
from pathlib import Path

from platformdirs import user_cache_path

from pfdroop.errors import CompilerError

_MANIFEST = "manifest.txt"


def cache_path() -> Path:
    """The folder of the cache: `PFDROOP_CACHE`, else the platform's usual place."""
    chosen = os.environ.get("PFDROOP_CACHE")
    return Path(chosen).absolute() if chosen else user_cache_path("pfdroop", appauthor=False)


def folder_digest(folder: Path) -> str:
    """A hash of the names and contents of the source files below a folder."""
    digest = hashlib.sha256()
    for path in sorted(folder.rglob("*")):
        if path.suffix in (".mo", ".py", ".c", ".h", ".jinja"):
            digest.update(repr((path.relative_to(folder).parts, path.read_bytes())).encode())
    return digest.hexdigest()


def cached(name: str, key: object, fill: Callable[[Path], None]) -> Path:
    """The folder kept for `key`. If it is absent or damaged, `fill` makes it in an empty one."""
    root = cache_path()
    entry = root / f"{name[:40]}-{hashlib.sha256(repr(key).encode()).hexdigest()[:24]}"
    if _is_whole(entry):
        return entry
    from filelock import FileLock

    scratch = entry.with_name(entry.name + ".part")
    try:
        root.mkdir(parents=True, exist_ok=True)
        with FileLock(entry.with_name(entry.name + ".lock")):
            if not _is_whole(entry):
                for leftover in (entry, scratch):
                    shutil.rmtree(leftover, ignore_errors=True)
                scratch.mkdir()
                try:
                    fill(scratch)
                    (scratch / _MANIFEST).write_text(_listing(scratch), "utf-8")
                    scratch.rename(entry)
                finally:
                    shutil.rmtree(scratch, ignore_errors=True)
    except OSError as error:
        raise CompilerError(
            f"Cannot write to the cache {root}: {error.strerror}. "
            "Set PFDROOP_CACHE to a folder that you can write to."
        ) from None
    return entry


def _listing(entry: Path) -> str:
    files = sorted(path for path in entry.rglob("*") if path.is_file() and path.name != _MANIFEST)
    return "".join(f"{path.stat().st_size} {path.relative_to(entry)}\n" for path in files)


def _is_whole(entry: Path) -> bool:
    try:
        return (entry / _MANIFEST).read_text("utf-8") == _listing(entry)
    except (OSError, UnicodeDecodeError):
        return False
