"""Parsing and flattening, by rumoca."""

import json
from pathlib import Path
from typing import Any

import rumoca

from pfdroop.errors import CompilerError

SCHEMA_VERSION = 43

Json = dict[str, Any]

# Tables of the flat model that the later stages do not read, with what fills each.
_UNSUPPORTED = {
    "initialization_equation_operations": "initial equations",
    "initial_discrete_values": "initial equations",
    "initial_parameter_values": "parameters with fixed=false",
    "discrete_real_equations": "when-clauses or discrete variables",
    "discrete_value_owners": "when-clauses or discrete variables",
    "model_event_transactions": "algorithm sections",
    "clocks": "clocks or sample()",
    "previous_values": "previous()",
    "terminals": "terminal()",
    "delays": "delay()",
}


def unsupported(construct: str) -> CompilerError:
    """The error for Modelica that this compiler does not translate."""
    return CompilerError(
        f"The embedded compiler does not support {construct}. "
        "It compiles the Modelica that the PFDroop library uses."
    )


def flatten(file: Path, name: str, library: Path) -> Json:
    """The flat equations of the class `name`. No other Modelica file may lie beside `file`."""
    try:
        model = rumoca.Session(roots=[str(library.resolve())]).load(file.resolve(), model=name)
        flat = json.loads(model.to_json("dae"))
    except rumoca.RumocaError as error:
        places = [
            f"{found.file}:{found.line}: {found.message}"
            for found in getattr(error, "diagnostics", [])
            if found.file and found.level == "error"
        ]
        raise CompilerError("\n".join([f"Cannot compile {name}: {error}", *places])) from None
    if flat["schema_version"] != SCHEMA_VERSION:
        raise CompilerError(
            f"rumoca {rumoca.version()} writes schema {flat['schema_version']}, but PFDroop reads "
            f"schema {SCHEMA_VERSION}. Reinstall PFDroop to get the version that it pins."
        )
    tables: Json = flat["storage"]
    for table, construct in _UNSUPPORTED.items():
        if tables[table]:
            raise unsupported(construct)
    _refuse_folded_outer_parameters(tables, flat["source_map"]["files"])
    return tables


def _refuse_folded_outer_parameters(tables: Json, files: list[tuple[int, str, str]]) -> None:
    """In array equations rumoca puts the class's default in place of an outer's parameter."""
    sources = {key: (name, text.encode()) for key, name, text in files}
    parameters = {
        variable["name"].encode()
        for variable in tables["variables"]
        if variable["attributes"]["is_tunable"] and "." in variable["name"]
    }
    expressions = tables["expressions"]
    for node, origin in zip(expressions["nodes"], expressions["provenance"], strict=True):
        span = origin.get("span")
        if "literal" in node and span and span["source"] in sources:
            file, text = sources[span["source"]]
            if (name := text[span["start"] : span["end"]]) in parameters:
                line = text.count(b"\n", 0, span["start"]) + 1
                raise unsupported(
                    f"{name.decode()} in an array equation ({file}:{line}); "
                    "bind it to a local parameter first"
                )
