"""The binaries of an FMU, for this machine or for all platforms."""

import struct
from pathlib import Path

import fmpy

from pfdroop.compiler import toolchain
from pfdroop.compiler.model import Export

_LINUX, _WINDOWS = "x86_64-linux-gnu.2.17", "x86_64-windows-gnu"
_INTEL_MAC, _ARM_MAC = "x86_64-macos", "aarch64-macos"

# For each version of FMI: the folder, the file's suffix, and Zig's targets.
_PLATFORMS = {
    2: [
        ("linux64", ".so", [_LINUX]),
        ("win64", ".dll", [_WINDOWS]),
        ("darwin64", ".dylib", [_INTEL_MAC, _ARM_MAC]),
    ],
    3: [
        ("x86_64-linux", ".so", [_LINUX]),
        ("aarch64-linux", ".so", ["aarch64-linux-gnu.2.17"]),
        ("x86_64-windows", ".dll", [_WINDOWS]),
        ("x86_64-darwin", ".dylib", [_INTEL_MAC]),
        ("aarch64-darwin", ".dylib", [_ARM_MAC]),
    ],
}
_PAGE_BITS = 14


def add_binaries(content: Path, identifier: str, export: Export) -> None:
    """Compile the `sources` of an unpacked FMU into its `binaries`."""
    native = fmpy.platform if export.fmi == 2 else fmpy.platform_tuple
    here = [(native, fmpy.sharedLibraryExtension, [None])]
    for folder, suffix, machines in _PLATFORMS[export.fmi] if export.all_platforms else here:
        binary = content / "binaries" / folder / (identifier + suffix)
        binary.parent.mkdir(parents=True)
        parts = []
        for machine in machines:
            source = content / "sources" / f"fmi{export.fmi}.c"
            toolchain.shared_library(source, binary, ["-DDISABLE_PREFIX"], machine)
            parts.append(binary.read_bytes())
        if len(parts) > 1:
            binary.write_bytes(_universal(parts))


def _universal(parts: list[bytes]) -> bytes:
    """One macOS binary for several processors, since FMI 2.0 has one folder for them all."""
    page = 1 << _PAGE_BITS
    header, body = struct.pack(">II", 0xCAFEBABE, len(parts)), b""
    for part in parts:
        processor = struct.unpack_from("<II", part, 4)
        header += struct.pack(">5I", *processor, page + len(body), len(part), _PAGE_BITS)
        body += part + bytes(-len(part) % page)
    return header.ljust(page, b"\0") + body
