"""Sends the lines of a script to omc through OMPython: `python client.py HOME SCRIPT`.

It is a program of its own so that a time limit can end it, and omc, at any point.
"""

import os
import sys
import threading
import time
from pathlib import Path

import psutil
from OMPython import OMCSessionLocal


def _leave_if_omc_dies(finished: threading.Event) -> None:
    """OMPython would wait for its answer for ever."""
    while not (children := psutil.Process().children()):
        time.sleep(0.05)
    while not finished.wait(0.2):
        if not children[0].is_running() or children[0].status() == psutil.STATUS_ZOMBIE:
            print("omc ended without an answer.", flush=True)
            os._exit(1)


def main(home: str, script: str) -> None:
    """Run the script. Its messages go to the log that the script itself names."""
    finished = threading.Event()
    threading.Thread(target=_leave_if_omc_dies, args=(finished,), daemon=True).start()
    session = OMCSessionLocal(omhome=home)
    try:
        for line in filter(None, Path(script).read_text("utf-8").split("\n")):
            session.sendExpression(line, parsed=False)
    finally:
        finished.set()
        del session  # which ends omc


if __name__ == "__main__":
    main(*sys.argv[1:])
