"""The command line, from start to end."""

import tempfile

import numpy as np

from benchmarks.measuring import process


def whole_command() -> None:
    """`pfdroop run ieee9`, with its check and its files."""
    print("| `pfdroop run ieee9` | time, s | peak memory, MB |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        arguments = "-m", "pfdroop", "run", "ieee9", "--compiler", "embedded", "--out", folder
        for name in ("empty cache", "warm"):
            runs = [process(*arguments, cache=f"{folder}/cache{i}") for i in range(3)]
            seconds, megabytes = np.median(runs, axis=0)
            print(f"| {name} | {seconds:.1f} | {megabytes:.0f} |")
