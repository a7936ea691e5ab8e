"""From rumoca's table of expressions to CasADi's.

A value is a Python number, a scalar `SX`, or a list of values: one level for each dimension.
"""

import operator
from collections.abc import Callable, Iterator, Mapping
from functools import reduce
from typing import Any

import casadi as ca

from pfdroop.compiler.embedded.flatten import Json, unsupported

Value = Any
Binders = Mapping[tuple[int, int], int]

_ARITHMETIC: dict[str, Callable[..., Value]] = {
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "divide": operator.truediv,
    "power": operator.pow,
    "negate": operator.neg,
    "plus": lambda value: value,
    "and": ca.logic_and,
    "or": ca.logic_or,
    "not": ca.logic_not,
}
_FUNCTIONS: dict[str, Callable[..., Value]] = {
    "max": ca.fmax,
    "min": ca.fmin,
    "abs": ca.fabs,
    "sqrt": ca.sqrt,
    "sin": ca.sin,
    "cos": ca.cos,
    "tan": ca.tan,
    "asin": ca.asin,
    "acos": ca.acos,
    "atan": ca.atan,
    "atan2": ca.atan2,
    "tanh": ca.tanh,
    "exp": ca.exp,
    "log": ca.log,
}
# Each relation as `a > b`: whether to swap its operands, and whether to negate the result.
_RELATIONS = {
    "greater": (False, False),
    "less": (True, False),
    "less_equal": (False, True),
    "greater_equal": (True, True),
}


def scalars(value: Value) -> Iterator[Value]:
    """The elements of a value, the last index running fastest."""
    if isinstance(value, list):
        for element in value:
            yield from scalars(element)
    else:
        yield value


def elementwise(function: Callable[..., Value], *values: Value) -> Value:
    """Apply a scalar function to arrays of one shape, repeating any scalar among them."""
    length = next((len(value) for value in values if isinstance(value, list)), None)
    if length is None:
        return function(*values)
    columns = [value if isinstance(value, list) else [value] * length for value in values]
    return [elementwise(function, *row) for row in zip(*columns, strict=True)]


def filled(value: Value, dimensions: list[int]) -> Value:
    """An array of the given shape from a scalar, or from an array that has it already."""
    if not dimensions:
        return value
    rows = value if isinstance(value, list) else [value] * dimensions[0]
    return [filled(row, dimensions[1:]) for row in rows]


def _total(terms: Iterator[Value]) -> Value:
    return reduce(lambda a, b: elementwise(operator.add, a, b), terms, 0)


def _product(left: Value, right: Value) -> Value:
    if not (isinstance(left, list) and isinstance(right, list)):
        return elementwise(operator.mul, left, right)
    if left and isinstance(left[0], list):
        return [_product(row, right) for row in left]
    return _total(elementwise(operator.mul, a, b) for a, b in zip(left, right, strict=True))


class Expressions:
    """Evaluates the nodes of the table.

    `variable(kind, index)` gives the value of a variable, and `positive(x)` that of the relation
    `x > 0` where it causes events.
    """

    def __init__(
        self,
        table: Json,
        time: ca.SX,
        variable: Callable[[str, int], Value],
        positive: Callable[[ca.SX], Value],
    ) -> None:
        self._time = time
        self._variable = variable
        self._positive = positive
        self._nodes: list[tuple[str, Any, list[Any]]] = []
        # A node takes its operands and subscripts from two shared queues, in the table's order.
        operands, subscripts = iter(table["operands"]), iter(table["subscripts"])
        for node in table["nodes"]:
            ((kind, body),) = node.items()
            taken = [next(operands) for _ in range(_count(body, "operand_count"))]
            taken += [next(subscripts)["kind"] for _ in range(_count(body, "subscript_count"))]
            self._nodes.append((kind, body, taken))

    def value(self, node: int, binders: Binders | None = None, events: bool = True) -> Value:
        """The value of a node, for the given values of the loop indices around it."""
        kind, body, taken = self._nodes[node]

        def of(child: int) -> Value:
            return self.value(child, binders, events)

        match kind:
            case "literal":
                return next(iter(body.values()))
            case "coordinate":
                return self._coordinate(body, binders or {})
            case "array":
                return [of(child) for child in taken]
            case "index":
                return self._index(body["base"], taken, of)
            case "unary":
                return elementwise(_arithmetic(body["operator"]), of(body["operand"]))
            case "binary":
                return self._binary(body["operator"], of(body["lhs"]), of(body["rhs"]), events)
            case "conditional":
                return _choose(taken, of)
            case "builtin" if body["builtin"] == "no_event":
                return self.value(taken[0], binders, events=False)
            case "builtin":
                return _builtin(body["builtin"], [of(child) for child in taken])
            case "call":
                raise unsupported("calls of Modelica functions")
        raise unsupported(f"expressions of the kind '{kind}'")

    def _coordinate(self, body: Any, binders: Binders) -> Value:
        if body == "time":
            return self._time
        ((kind, target),) = body.items()
        if kind == "binder":
            return binders[target["domain"], target["ordinal"]]
        if kind not in ("parameter", "input", "state", "derivative", "algebraic"):
            raise unsupported(f"references of the kind '{kind}'")
        return self._variable(kind, target)

    def _index(self, base: int, subscripts: list[Any], of: Callable[[int], Value]) -> Value:
        def pick(value: Value, remaining: list[Any]) -> Value:
            if not remaining:
                return value
            first, *rest = remaining
            if first == "whole":
                return [pick(row, rest) for row in value]
            position = of(first["index"]) if "index" in first else None
            if not isinstance(position, int):
                raise unsupported("subscripts that are ranges or that change during a run")
            return pick(value[position - 1], rest)

        return pick(of(base), subscripts)

    def _binary(self, name: str, left: Value, right: Value, events: bool) -> Value:
        if name == "multiply":
            return _product(left, right)
        if name not in _RELATIONS:
            return elementwise(_arithmetic(name.removeprefix("elementwise_")), left, right)
        swap, negate = _RELATIONS[name]
        margin = right - left if swap else left - right
        holds = self._positive(margin) if events and isinstance(margin, ca.SX) else margin > 0
        return ca.logic_not(holds) if negate else holds


def _count(body: Any, key: str) -> int:
    return int(body.get(key, 0)) if isinstance(body, dict) else 0


def _arithmetic(name: str) -> Callable[..., Value]:
    if name not in _ARITHMETIC:
        raise unsupported(f"the operator '{name}'")
    return _ARITHMETIC[name]


def _choose(operands: list[int], of: Callable[[int], Value]) -> Value:
    """An if-expression, given as condition, value, ..., else-value."""
    if len(operands) == 1:
        return of(operands[0])
    condition = of(operands[0])
    if not isinstance(condition, ca.SX):
        return of(operands[1]) if condition else _choose(operands[2:], of)
    return elementwise(ca.if_else, condition, of(operands[1]), _choose(operands[2:], of))


def _builtin(name: str, arguments: list[Value]) -> Value:
    match name, arguments:
        case "zeros", dimensions:
            return filled(0, dimensions)
        case "fill", [value, *dimensions] if not isinstance(value, list):
            return filled(value, dimensions)
        case "sum", [array]:
            return _total(scalars(array))
        case (("min" | "max"), [array]):
            return reduce(_FUNCTIONS[name], scalars(array))
        case _ if name in _FUNCTIONS:
            return elementwise(_FUNCTIONS[name], *arguments)
    raise unsupported(f"the function {name}()")
