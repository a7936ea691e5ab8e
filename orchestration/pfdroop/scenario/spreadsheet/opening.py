"""From a path to its cells. The content decides the format, not the name."""

import os
from pathlib import Path

from pfdroop.decoding import decode
from pfdroop.errors import InputError
from pfdroop.scenario.fields import is_control
from pfdroop.scenario.limits import MAX_PROFILE_BYTES
from pfdroop.scenario.spreadsheet.delimited import delimited_sheet
from pfdroop.scenario.spreadsheet.sheet import Sheet

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_OTHER_FORMATS = (".xls", ".xlsb", ".ods", ".fods", ".numbers")
_SAVE_AGAIN = "Save it as .xlsx or CSV."


def open_sheet(path: Path, sheet: str | None) -> Sheet:
    """The cells of a text file, or of one sheet of a workbook."""
    source = "".join("?" if is_control(character) else character for character in str(path))
    if (suffix := path.suffix.lower()) in _OTHER_FORMATS:
        raise InputError(f"{source}: The {suffix} format is not read. {_SAVE_AGAIN}")
    data = _read(path, source)
    if data.startswith(_COMPOUND_FILE):
        raise InputError(
            f"{source}: This workbook has a password, or the old .xls format. "
            "Save it as .xlsx or CSV, without a password."
        )
    if data.startswith(_ZIP):
        if b"opendocument" in data[:100]:
            raise InputError(f"{source}: The .ods format is not read. {_SAVE_AGAIN}")
        from pfdroop.scenario.spreadsheet.workbook import workbook_sheet

        return workbook_sheet(data, source, sheet)
    decoded = decode(data, source, "a CSV file")
    if sheet is not None:
        raise InputError(f"{source}: This is a text file, which has no sheets. Remove `sheet`.")
    cells = delimited_sheet(decoded.text, source)
    if decoded.warning:
        cells.warnings.append(decoded.warning)
    return cells


def _read(path: Path, source: str) -> bytes:
    if os.path.isdir(path):  # noqa: PTH112 (unlike Path.is_dir, it never raises)
        raise InputError(f"{source}: This is a folder. Give the path of a CSV or xlsx file.")
    try:
        with path.open("rb") as file:
            data = file.read(MAX_PROFILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"{source}: There is no such file. Check its name and folder.") from None
    except OSError as error:
        raise InputError(f"{source}: Cannot read the file: {error.strerror}.") from None
    except ValueError:
        raise InputError(f"{source}: This is not a valid file name.") from None
    if len(data) > MAX_PROFILE_BYTES:
        raise InputError(
            f"{source}: The file is larger than the limit of {MAX_PROFILE_BYTES / 1e6:g} MB. "
            "Keep only the rows and columns to simulate."
        )
    return data
