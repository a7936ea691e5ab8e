import os
import platform
import re
import shutil
import struct
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import fmpy
import pytest
from fmpy.validation import validate_fmu

from exported import exported, overload_answer
from pfdroop import build
from pfdroop.compiler.toolchain import fmi_headers, zig

NAME = "ProjectionFreeDroop"
IMPORTER = Path(__file__).with_name("importer.c")

each_version = pytest.mark.parametrize("fmi", [2, 3])
needs_zig = pytest.mark.skipif(not find_spec("ziglang"), reason="ziglang is not installed")
needs_gnu = pytest.mark.skipif(
    not shutil.which("cc") or platform.libc_ver()[0] != "glibc", reason="needs cc and glibc"
)


def printed(*command, **options):
    done = subprocess.run(
        list(map(str, command)), capture_output=True, text=True, timeout=900, **options
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def unpacked(folder, fmi, name=NAME, **options):
    return Path(fmpy.extract(build(name, folder, fmi=fmi, **options), folder / name))


def heap_growth(command, content, binary, cycles, **options):
    """Run `importer.c`, and check its answers."""
    model = fmpy.read_model_description(content)
    at = {variable.name: variable.valueReference for variable in model.modelVariables}
    arguments = binary, model.guid, at["P"], at["dOmega"], at["k"], cycles
    *answers, growth = map(float, printed(*command, *arguments, **options).split())
    assert answers == pytest.approx([overload_answer(1)] * 2, abs=1e-12)
    return growth


def importer(compiler, fmi, program, *arguments):
    printed(*compiler, f"-DFMI={fmi}", f"-I{fmi_headers()}", IMPORTER, *arguments, "-o", program)
    return program


@needs_gnu
@each_version
def test_ten_thousand_cycles_leave_the_heap_as_it_was(tmp_path, fmi):
    content = unpacked(tmp_path, fmi)
    (binary,) = content.glob("binaries/*/*.so")
    program = importer(["cc"], fmi, tmp_path / "run", binary)
    # glibc counts the freed blocks in its per-thread cache as in use.
    environment = os.environ | {"GLIBC_TUNABLES": "glibc.malloc.tcache_count=0"}
    assert heap_growth([program], content, binary, 10_001, env=environment) == 0


@needs_gnu
@each_version
def test_the_sources_build_alone_and_are_clean_under_asan_and_ubsan(tmp_path, fmi):
    content = unpacked(tmp_path, fmi)
    flags = "-std=c99 -g -fsanitize=address,undefined -fno-sanitize-recover=all -DDISABLE_PREFIX"
    source = content / "sources" / f"fmi{fmi}.c"
    program = importer(["cc", *flags.split()], fmi, tmp_path / "run", source, "-lm")
    heap_growth([program], content, "linked", 3)


@needs_gnu
@each_version
def test_the_sources_leave_no_symbol_to_clash_with_another_fmu_s(tmp_path, fmi):
    source, compiled = unpacked(tmp_path, fmi) / "sources" / f"fmi{fmi}.c", tmp_path / "fmu.o"
    printed(
        "cc", "-std=c99", "-pedantic-errors", f"-I{fmi_headers()}", "-c", source, "-o", compiled
    )
    shown = printed("nm", "-g", "--defined-only", "--format=just-symbols", compiled).split()
    # FMPy's copy of the FMI 2.0 header drops the prefix of the standard's own functions.
    assert shown and [name for name in shown if not name.startswith((f"{NAME}_", "fmi2"))] == []


@needs_gnu
@each_version
def test_the_binary_needs_only_the_c_library_and_shows_only_fmi(fmi):
    (binary,) = exported("EMTConverter", fmi).folder.glob("binaries/*/*.so")
    assert set(re.findall(r"NEEDED +(\w+)", printed("objdump", "-p", binary))) == {"libc", "libm"}
    shown = printed("nm", "-D", "--defined-only", "--format=just-symbols", binary).split()
    header = (fmi_headers() / f"fmi{fmi}Functions.h").read_text()
    assert set(shown) == set(re.findall(rf"#define (fmi{fmi}\w+) +fmi{fmi}FullName", header))


@pytest.mark.parametrize(
    ("fmi", "platforms"), [(3, "native"), pytest.param(2, "all", marks=needs_zig)]
)
def test_an_empty_cache_gives_the_same_bytes(tmp_path, fmi, platforms):
    first = build(NAME, tmp_path / "first", fmi=fmi, platform=platforms)
    command = "-m", "pfdroop", "build", NAME, "--fmi", fmi, "--platform", platforms, "--out", "."
    elsewhere = {"PFDROOP_CACHE": str(tmp_path / "cache"), "PYTHONHASHSEED": "7", "TZ": "UTC-9"}
    printed(sys.executable, *command, cwd=tmp_path, env=os.environ | elsewhere)
    assert (tmp_path / first.name).read_bytes() == first.read_bytes()


@needs_zig
@each_version
def test_each_platform_gets_a_binary_for_its_processor(tmp_path, fmi):
    content = unpacked(tmp_path, fmi, platform="all")
    found = {file.parent.name: file.read_bytes() for file in content.glob("binaries/*/*")}
    intel_mac, arm_mac = (struct.pack("<II", 0xFEEDFACF, cpu) for cpu in (0x1000007, 0x100000C))
    if fmi == 2:
        assert set(found) == {"linux64", "win64", "darwin64"}
        universal = found["darwin64"]
        assert struct.unpack_from(">II", universal) == (0xCAFEBABE, 2)
        for i, header in enumerate([intel_mac, arm_mac]):
            cpu, kind, offset, size, bits = struct.unpack_from(">5I", universal, 8 + 20 * i)
            assert universal[offset:][:12] == header + struct.pack("<I", kind)
            assert header[4:] == struct.pack("<I", cpu)
            assert offset % 2**bits == 0 and b"DoStep" in universal[offset : offset + size]
    else:
        assert (found["x86_64-darwin"][:8], found["aarch64-darwin"][:8]) == (intel_mac, arm_mac)
        assert (found["x86_64-linux"][18], found["aarch64-linux"][18]) == (62, 183)  # e_machine
    windows = found["win64" if fmi == 2 else "x86_64-windows"]
    libraries = set(re.findall(rb"([\w-]+)\.dll\0", windows)) - {NAME.encode(), b"KERNEL32"}
    assert libraries and all(name.startswith(b"api-ms-win-crt-") for name in libraries)
    assert validate_fmu(str(content.with_suffix(".fmu"))) == []
    rows = fmpy.simulate_fmu(str(content), stop_time=1, start_values={"P": 1.2})
    assert rows["dOmega"][-1] == pytest.approx(overload_answer(1), abs=1e-12)


@pytest.fixture(scope="module")
def wine(tmp_path_factory):
    """The environment of a Wine of our own."""
    prefix = tmp_path_factory.mktemp("wine")
    unwanted = "mscoree,mshtml,winemenubuilder.exe="
    yield os.environ | {
        "WINEPREFIX": str(prefix),
        "WINEDEBUG": "-all",
        "WINEDLLOVERRIDES": unwanted,
    }
    shutil.rmtree(prefix, ignore_errors=True)


@needs_zig
@pytest.mark.skipif(not shutil.which("wine"), reason="wine is not installed")
@each_version
def test_the_windows_binary_gives_the_closed_form_answer_under_wine(tmp_path, wine, fmi):
    content = unpacked(tmp_path, fmi, platform="all")
    (binary,) = content.glob("binaries/*/*.dll")
    compiler = [*zig().command, "-target", "x86_64-windows-gnu", "-O3", "-s"]
    program = importer(compiler, fmi, tmp_path / "run.exe")
    heap_growth(["wine", program], content, binary.name, 2, env=wine, cwd=binary.parent)
