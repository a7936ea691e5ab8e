"""Run the linters, the type checker and the tests. Arguments, if any, go to pytest."""

import subprocess
import sys

from environment import ROOT, TOOLS, prepare


def main() -> int:
    """Run every step, and fail if any does."""
    python = prepare("dev")
    steps: list[list[object]] = [
        [python, "-m", "ruff", "check"],
        [python, "-m", "ruff", "format", "--check"],
        [python, "-m", "mypy"],
        [TOOLS / "lint-imports"],
        [python, "-m", "pytest", "-n", "auto", "--maxprocesses", "8", *sys.argv[1:]],
    ]
    statuses = [subprocess.call([str(word) for word in step], cwd=ROOT) for step in steps]
    return int(any(statuses))


if __name__ == "__main__":
    sys.exit(main())
