"""The command line: parse, call, print."""

import io
import sys

from pfdroop.cli.commands import app
from pfdroop.errors import PFDroopError


def main() -> None:
    """Run one command. An expected error becomes plain lines on stderr and an exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="pfdroop")
    except PFDroopError as error:
        print(error, file=sys.stderr)
        sys.exit(error.exit_status)
