"""Flags as the keys of a `[[converter]]` entry that map an FMU's variables."""

import tomllib
from collections.abc import Iterable
from typing import Any

from pfdroop.errors import InputError


def variable_map(
    power: str | None, frequency: str | None, absolute: bool, parameters: Iterable[str]
) -> dict[str, Any]:
    """The keys for which a flag was given."""
    entry: dict[str, Any] = {}
    if power is not None:
        entry["fmu_power"] = _port("--input", power, "Pmeas:kW")
    if frequency is not None:
        entry["fmu_frequency"] = _port("--output", frequency, "fref:Hz") | {"absolute": absolute}
    elif absolute:
        raise InputError("--absolute describes an output. Add --output NAME:UNIT.")
    if settings := dict(map(_parameter, parameters)):
        entry["fmu_parameters"] = settings
    return entry


def _port(flag: str, text: str, example: str) -> dict[str, Any]:
    name, _, unit = text.rpartition(":")
    if not name:
        raise InputError(f"{flag} takes a name and a unit, such as {example}, not {text!r}.")
    return {"name": name, "unit": unit}


def _parameter(text: str) -> tuple[str, object]:
    """The value is read as in a scenario file, but a text needs no quotes."""
    name, equals, value = text.partition("=")
    if not (name and equals):
        raise InputError(f"--set takes a name and a value, such as Kp=2.0, not {text!r}.")
    try:
        return name, tomllib.loads(f"value = {value}")["value"]
    except tomllib.TOMLDecodeError:
        return name, value
