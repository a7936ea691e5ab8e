"""Zip archives whose bytes depend on their content alone."""

import zipfile
from pathlib import Path


def pack(folder: Path, archive: Path) -> Path:
    """Write every file below `folder` into `archive`, and return it."""
    names = sorted(p.relative_to(folder).as_posix() for p in folder.rglob("*") if p.is_file())
    with zipfile.ZipFile(archive, "w") as target:
        for name in names:
            entry = zipfile.ZipInfo(name)
            entry.create_system = 3
            entry.external_attr = 0o100644 << 16
            target.writestr(entry, (folder / name).read_bytes(), zipfile.ZIP_DEFLATED)
    return archive
