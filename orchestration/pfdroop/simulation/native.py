"""The native loop in `driver/`, compiled on first use."""

import ctypes
from ctypes import POINTER, c_char_p, c_double, c_int, c_size_t, c_void_p
from functools import cache
from pathlib import Path

from fmpy import sharedLibraryExtension

from pfdroop.compiler import toolchain
from pfdroop.compiler.embedded import RUNTIME
from pfdroop.compiler.store import cached, folder_digest

SOURCES = Path(__file__).parent / "driver"

_SIGNATURES = {
    "driver_functions": (c_char_p, []),
    "driver_message": (c_char_p, [c_void_p]),
    "driver_close": (None, [c_void_p]),
    "driver_open": (c_void_p, [c_void_p, c_int, c_char_p, c_char_p, c_size_t, c_size_t]),
    "driver_start": (c_int, [c_void_p, c_void_p, c_void_p, c_size_t, c_double, c_double]),
    "driver_record": (
        c_int,
        [c_void_p, c_void_p, c_size_t, c_void_p, c_size_t, c_void_p, POINTER(c_size_t)],
    ),
}


@cache
def driver() -> ctypes.CDLL:
    """The loaded library."""
    name = "driver" + sharedLibraryExtension

    def fill(entry: Path) -> None:
        toolchain.shared_library(SOURCES / "driver.c", entry / name, [f"-I{RUNTIME}"])

    key = folder_digest(SOURCES), folder_digest(RUNTIME), toolchain.identity()
    library = ctypes.CDLL(str(cached("driver", key, fill) / name))
    for function, (result, arguments) in _SIGNATURES.items():
        getattr(library, function).restype = result
        getattr(library, function).argtypes = arguments
    return library
