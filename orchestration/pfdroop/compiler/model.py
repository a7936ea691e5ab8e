"""What a compiler is given."""

from dataclasses import dataclass
from pathlib import Path

TOLERANCE = 1e-9
"""Relative tolerance of every run, and the default that each FMU states."""


@dataclass(frozen=True)
class Source:
    """The text of one Modelica file. `label` names it in messages."""

    label: str
    text: str


@dataclass(frozen=True)
class Package:
    """A folder with a `package.mo`, which is read where it is. `digest` is for the cache."""

    folder: Path
    digest: str


@dataclass(frozen=True)
class Model:
    """A Modelica class, and the files that it needs besides the library."""

    name: str
    sources: tuple[Source, ...] = ()
    description: str = ""
    stop_s: float | None = None
    output_step_s: float | None = None
    packages: tuple[Package, ...] = ()
    alias: str | None = None

    @property
    def identifier(self) -> str:
        """The alias, or else the name without dots: for C and for files."""
        return self.alias or self.name.replace(".", "_")

    def write(self, work: Path) -> list[Path]:
        """Save each source in a folder of its own below `work`, and list all files to load."""
        files = self._copies(work)
        for file, source in zip(files, self.sources, strict=True):
            file.parent.mkdir(parents=True)
            file.write_bytes(source.text.encode())
        return [package.folder / "package.mo" for package in self.packages] + files

    def with_labels(self, message: str, work: Path) -> str:
        """A compiler's message with the sources' labels in place of their copies' paths."""
        for file, source in zip(self._copies(work), self.sources, strict=True):
            message = message.replace(file.as_posix(), source.label)
        return message

    def _copies(self, work: Path) -> list[Path]:
        return [work / f"source{i}" / "source.mo" for i in range(len(self.sources))]


@dataclass(frozen=True)
class Export:
    """What is asked of an FMU for other tools, beyond what our own runs need."""

    fmi: int = 2
    all_platforms: bool = False


def string_literal(text: str) -> str:
    """`text` as a Modelica string."""
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'
