"""`pfdroop sweep` on `ieee9`: time and memory against points and workers."""

import contextlib
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

import pfdroop

_SAMPLE_S = 0.25


def _command(points: int, workers: int) -> tuple[float, float]:
    """The seconds, and the peak of the resident megabytes of all its processes together."""
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "pfdroop", "sweep", "ieee9", "--out", folder]
        command += "--vary", f"*.k=20:80:{points // 100}", "--vary", "vsc2.p_max_mw=110:120:100"
        began, peak = time.perf_counter(), 0
        with psutil.Popen([*command, "--workers", str(workers)], stdout=subprocess.DEVNULL) as top:
            while top.poll() is None:
                with contextlib.suppress(psutil.Error):
                    family = [top, *top.children(recursive=True)]
                    peak = max(peak, sum(each.memory_info().rss for each in family))
                    top.wait(_SAMPLE_S)
        seconds = time.perf_counter() - began
        assert Path(folder, "sweep.csv").read_text().count(",ok,") == points
    return seconds, peak / 1e6


def sweeps() -> None:
    """The whole command with its check and report, once the FMU is in the cache."""
    pfdroop.simulate("ieee9")
    print("| points | workers | time, s | per point, ms | memory, MB |\n" + "|---" * 5 + "|")
    for points, workers in ((1_000, 2), (10_000, 2), (10_000, 1)):
        seconds, megabytes = _command(points, workers)
        cells = f"{points:,}", workers, f"{seconds:.1f}", f"{1e3 * seconds / points:.1f}"
        print(f"| {' | '.join(map(str, cells))} | {megabytes:.0f} |", flush=True)
