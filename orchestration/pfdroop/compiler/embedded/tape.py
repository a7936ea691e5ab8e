"""A long function as a table of instructions, which `runtime/tape.c` steps through.

A C compiler needs minutes for a hundred thousand statements, but a second for as many rows of
data. Stepping through them is a few times slower than compiled code.
"""

from dataclasses import dataclass

import casadi as ca

# In the order of the enum in `runtime/tape.c`, under CasADi's names.
_OPERATIONS = (
    "INPUT OUTPUT CONST ADD SUB MUL DIV NEG SQ TWICE INV FMAX FMIN LT LE EQ NE NOT AND OR "
    "IF_ELSE_ZERO FABS SIGN SQRT SIN COS TAN ASIN ACOS ATAN ATAN2 TANH EXP LOG POW"
)
_CODES = {getattr(ca, f"OP_{name}"): code for code, name in enumerate(_OPERATIONS.split())}
_CODES[ca.OP_CONSTPOW] = _CODES[ca.OP_POW]


@dataclass(frozen=True)
class Tape:
    """Each step is an operation, the place of its result, and those of its two operands."""

    name: str
    steps: list[str]
    numbers: list[str]
    n_work: int


def record(function: ca.Function) -> Tape:
    """The tape of a function with one input and one output."""
    steps: list[str] = []
    numbers: list[str] = []
    for k in range(function.n_instructions()):
        operation = function.instruction_id(k)
        result, operands = function.instruction_output(k)[-1], function.instruction_input(k)
        if operation == ca.OP_CONST:
            operands = [len(numbers)]
            numbers.append(repr(function.instruction_constant(k)))
        elif operation == ca.OP_INPUT:
            operands = operands[1:]
        steps.append(f"{_CODES[operation]},{result},{operands[0]},{operands[-1]}")
    numbers = [text.replace("inf", "INFINITY").replace("nan", "NAN") for text in numbers]
    return Tape(function.name(), steps, numbers, function.sz_w())
