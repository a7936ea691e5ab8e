"""What a compiler is given."""

from dataclasses import dataclass
from pathlib import Path

TOLERANCE = 1e-9
"""Relative tolerance of every run, and the default that each FMU states."""


@dataclass(frozen=True)
class Model:
    """One top-level Modelica class, which may use the library."""

    name: str
    text: str
    description: str = ""
    stop_s: float | None = None
    output_step_s: float | None = None

    def write(self, folder: Path) -> Path:
        """Save the class in a new folder of its own, and return the file."""
        folder.mkdir()
        file = folder / f"{self.name}.mo"
        file.write_bytes(self.text.encode())
        return file
