"""How long work tells its caller what it is doing."""

from collections.abc import Callable

Stage = Callable[[str, float | None], None]
"""Told what is being done, and which share of it is finished if that is known."""
