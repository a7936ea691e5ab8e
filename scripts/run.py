"""Simulate the IEEE 9-bus case and show the result. Arguments, if any, go to `pfdroop run`."""

import os
import subprocess
import sys
import webbrowser
from pathlib import Path

from environment import prepare


def main() -> int:
    """Run, and open the report of the default case if there is a desktop to open it on."""
    arguments = sys.argv[1:]
    status = subprocess.call([prepare(), "-m", "pfdroop", "run", *(arguments or ["ieee9"])])
    desktop = sys.platform != "linux" or {"DISPLAY", "WAYLAND_DISPLAY"} & set(os.environ)
    if status == 0 and not arguments and desktop and sys.stdout.isatty():
        webbrowser.open(Path("results/ieee9/report.html").resolve().as_uri())
    return status


if __name__ == "__main__":
    sys.exit(main())
