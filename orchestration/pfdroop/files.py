"""Reading a user's file, and writing files so that they appear whole or not at all."""

import os
import secrets
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from pfdroop.errors import InputError


def is_file(path: str | os.PathLike[str]) -> bool:
    """Unlike `Path.is_file`, it never raises."""
    return os.path.isfile(path)  # noqa: PTH113


def read_input(
    path: Path,
    source: str,
    kind: str,
    most_bytes: int,
    if_large: str,
    if_missing: Callable[[Path], str] = lambda _: "Check its name and folder.",
) -> bytes:
    """`source` heads each message, `kind` is such as "a scenario file", and the rest is advice."""
    if os.path.isdir(path):  # noqa: PTH112 (unlike Path.is_dir, it never raises)
        raise InputError(f"{source}: This is a folder. Give the path of {kind}.")
    try:
        with path.open("rb") as file:
            data = file.read(most_bytes + 1)
    except FileNotFoundError:
        raise InputError(f"{source}: There is no such file. {if_missing(path)}") from None
    except OSError as error:
        raise InputError(f"{source}: Cannot read the file: {error.strerror}.") from None
    except ValueError:
        raise InputError(f"{source}: This is not a valid file name.") from None
    if len(data) > most_bytes:
        raise InputError(
            f"{source}: The file is larger than the limit of {most_bytes / 1e6:g} MB. {if_large}"
        )
    return data


def make_folder(folder: Path) -> None:
    """Create an output folder, or say why nothing can be written there."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except FileExistsError:
        raise InputError(f"{folder} is a file, not a folder. Choose another name.") from None
    except OSError as error:
        raise InputError(f"Cannot create the folder {folder}: {error.strerror}.") from None
    if not os.access(folder, os.W_OK):
        raise InputError(f"Cannot write in the folder {folder}: permission denied.")


def make_place(path: Path) -> None:
    """Create the folder of an output file, or say why the file cannot be written."""
    if os.path.isdir(path):  # noqa: PTH112 (unlike Path.is_dir, it never raises)
        raise InputError(f"{path} is a folder, not a file. Choose another name.")
    make_folder(path.parent)


def write_together(writers: Mapping[Path, Callable[[Path], object]]) -> None:
    """Have each file written to a scratch path. None takes its place before all are written."""
    with ExitStack() as files:
        for path, write in writers.items():
            write(files.enter_context(replacing(path)))


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path that takes the place of `path` when the block ends without error."""
    scratch = path.with_name(f".{path.name[:40]}.{secrets.token_hex(4)}.part")
    try:
        yield scratch
        scratch.replace(path)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None
    finally:
        with suppress(OSError):
            scratch.unlink()
