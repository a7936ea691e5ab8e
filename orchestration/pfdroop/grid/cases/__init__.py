"""Readers of MATPOWER and PSS/E cases."""

import math
from dataclasses import replace
from pathlib import Path

from pfdroop.decoding import decode
from pfdroop.errors import InputError
from pfdroop.grid.cases.data import Case, CaseError
from pfdroop.grid.cases.matpower import read_m, read_mat
from pfdroop.grid.cases.raw import read_raw
from pfdroop.grid.cases.tidy import tidied

MAX_CASE_BYTES = 50_000_000


def read_case(path: Path, most_buses: float = math.inf) -> Case:
    """The connected network of a .m, .mat or .raw file. Raises `InputError`."""
    try:
        case = tidied(_read(path))
    except CaseError as error:
        raise InputError(f"{path}: {error}") from None
    if len(case.buses) > most_buses:
        raise InputError(
            f"{path}: There are {len(case.buses):,} buses; the limit is {most_buses:,}. "
            "Reduce the grid."
        )
    return case


def _read(path: Path) -> Case:
    suffix = path.suffix.lower()
    if suffix not in (".m", ".mat", ".raw"):
        raise CaseError("A case's name must end in .m or .mat (MATPOWER), or in .raw (PSS/E).")
    try:
        with path.open("rb") as file:
            data = file.read(MAX_CASE_BYTES + 1)
    except (OSError, ValueError) as error:
        raise CaseError(
            f"Cannot read the file: {getattr(error, 'strerror', error)}. Check its name."
        ) from None
    if len(data) > MAX_CASE_BYTES:
        raise CaseError(
            f"The file is larger than the limit of {MAX_CASE_BYTES / 1e6:g} MB. Reduce the grid."
        )
    if suffix == ".mat":
        return read_mat(data)
    decoded = decode(data, str(path), "a case")
    case = read_m(decoded.text) if suffix == ".m" else read_raw(decoded.text)
    return replace(case, assumed=(*case.assumed, decoded.warning)) if decoded.warning else case
