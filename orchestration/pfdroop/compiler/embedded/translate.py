"""From the flat model's tables to an explicit `Ode`."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import casadi as ca

from pfdroop.compiler.embedded.causalize import solve
from pfdroop.compiler.embedded.expressions import Binders, Expressions, Value, filled, scalars
from pfdroop.compiler.embedded.flatten import Json, unsupported
from pfdroop.compiler.embedded.ode import Assertion, Ode, Switch, Variable, column
from pfdroop.errors import CompilerError

_PER_SECOND = {"1": "1/s", "s": "1", "rad": "rad/s", "rad/s": "rad/s2"}


def translate(flat: Json) -> Ode:
    """Solve the flat model for its derivatives and algebraic variables.

    The FMU offers the Real parameters of the top level that are bound to numbers. Every other
    parameter is replaced by its expression.
    """
    return _Translation(flat).ode()


def _symbols(name: str, dimensions: list[int], wrap: str = "{}") -> Value:
    def nest(indices: list[int]) -> Value:
        if len(indices) < len(dimensions):
            return [nest([*indices, i + 1]) for i in range(dimensions[len(indices)])]
        subscripts = f"[{','.join(map(str, indices))}]" if indices else ""
        return ca.SX.sym(wrap.format(name + subscripts))

    return nest([])


def _is_number(value: Value) -> bool:
    return not isinstance(value, ca.SX) or bool(value.is_constant())


def _derivative(state: Variable, symbol: ca.SX) -> Variable:
    unit = _PER_SECOND.get(state.unit or "")
    return Variable(f"der({state.name})", symbol, f"Rate of change of {state.name}", unit)


class _Translation:
    def __init__(self, flat: Json) -> None:
        self.flat = flat
        self.time = ca.SX.sym("time")
        self.expressions = Expressions(flat["expressions"], self.time, self.value, self.positive)
        self.known: dict[tuple[int, bool], Value] = {}
        self.parameters: dict[int, list[Variable]] = {}
        self.parameter_names: set[str] = set()
        self.switches: list[Switch] = []
        self.timers: list[Switch] = []

    def dimensions(self, index: int) -> list[int]:
        kind = self.flat["value_types"][self.flat["variables"][index]["value_type"]]
        return list(kind["dimensions"])

    def attribute(self, index: int, name: str) -> Value:
        node = self.flat["variables"][index]["attributes"][name]
        value = None if node is None else self.expressions.value(node, events=False)
        return filled(value, self.dimensions(index))

    def value(self, kind: str, index: int) -> Value:
        key = index, kind == "derivative"
        if key not in self.known:
            name = self.flat["variables"][index]["name"]
            wrap = "der({})" if kind == "derivative" else "{}"
            self.known[key] = (
                self.parameter(index)
                if kind == "parameter"
                else _symbols(name, self.dimensions(index), wrap)
            )
        return self.known[key]

    def parameter(self, index: int) -> Value:
        declared = self.flat["variables"][index]
        if declared["attributes"]["binding"] is None:
            raise CompilerError(f"The parameter {declared['name']} has no value.")
        bound = self.attribute(index, "binding")
        is_real = self.flat["value_types"][declared["value_type"]]["scalar"] == "real"
        offered = is_real and declared["attributes"]["is_tunable"] and "." not in declared["name"]
        if not (offered and all(map(_is_number, scalars(bound)))):
            return bound
        symbols = _symbols(declared["name"], self.dimensions(index))
        self.parameters[index] = self.describe(index, symbols, bound)
        self.parameter_names.update(variable.name for variable in self.parameters[index])
        return symbols

    def describe(self, index: int, symbols: Value, start: Value = None) -> list[Variable]:
        attributes = self.flat["variables"][index]["attributes"]
        return [
            Variable(
                symbol.name(),
                symbol,
                attributes["description"],
                attributes["unit"],
                None if first is None else float(first),
                float(nominal) if nominal is not None and _is_number(nominal) else None,
            )
            for symbol, first, nominal in zip(
                scalars(symbols),
                scalars(filled(start, self.dimensions(index))),
                scalars(self.attribute(index, "nominal")),
                strict=True,
            )
        ]

    def signals_in(self, expression: ca.SX) -> set[str]:
        return {symbol.name() for symbol in ca.symvar(expression)} - self.parameter_names

    def positive(self, margin: ca.SX) -> Value:
        signals = self.signals_in(margin)
        if not signals:
            return margin > 0
        slope = ca.jacobian(margin, self.time)
        if signals == {"time"} and slope.is_constant() and not slope.is_zero():
            due = ca.SX.sym(f"timer {len(self.timers)}")
            self.timers.append(Switch(due, -ca.substitute(margin, self.time, ca.SX(0)) / slope))
            return due if float(slope) > 0 else ca.logic_not(due)
        self.switches.append(Switch(ca.SX.sym(f"switch {len(self.switches)}"), margin))
        return self.switches[-1].symbol

    def loop(self, domain: int | None) -> Iterator[Binders]:
        if domain is None:
            yield {}
            return
        entry = self.flat["domains"][domain]
        ranges = [
            range(b["lower"], b["upper"] + (1 if b["step"] > 0 else -1), b["step"])
            for b in entry["domain"]["binders"]
        ]
        for outer, point in product(self.loop(entry["parent"]), product(*ranges)):
            yield {**outer, **{(domain, ordinal): i for ordinal, i in enumerate(point)}}

    def residuals(self) -> Iterator[Value]:
        for operation in self.flat["continuous_equation_operations"]:
            ((kind, body),) = operation.items()
            if kind == "residual":
                yield self.expressions.value(body["residual"])
            elif kind == "structured" and body["scalar_view"] == "RowMajorProjection":
                yield [self.expressions.value(node) for node in body["bodies"]]
            elif kind == "structured" and body["scalar_view"] == "BinderSubstitution":
                for binders in self.loop(body["domain"]):
                    yield [self.expressions.value(node, binders) for node in body["bodies"]]
            else:
                raise unsupported("array equations inside for-loops")

    def condition(self, index: int) -> Value:
        node = self.flat["conditions"][index]["node"]
        match node:
            case "always":
                return 1
            case {"discrete": expression}:
                return self.expressions.value(expression, events=False)
            case {"relation": relation}:
                expression = self.flat["relations"][relation]["relation"]["expression"]
                return self.expressions.value(expression, events=False)
            case {"not": inner}:
                return ca.logic_not(self.condition(inner))
            case {"and": {"lhs": left, "rhs": right}}:
                return ca.logic_and(self.condition(left), self.condition(right))
            case {"or": {"lhs": left, "rhs": right}}:
                return ca.logic_or(self.condition(left), self.condition(right))
        raise unsupported(f"conditions of the kind {node}")

    def assertions(self) -> Iterator[Assertion]:
        for action in self.flat["event_actions"]:
            ((kind, body),) = action["kind"].items()
            if kind != "assert" or set(body) != {"message"}:
                raise unsupported("assertion levels" if kind == "assert" else f"{kind}()")
            violated = ca.SX(self.condition(action["guard"]))
            if violated.is_zero():
                continue
            message = str(self.expressions.value(body["message"]))
            names = ", ".join(symbol.name() for symbol in ca.symvar(violated)[:4])
            yield Assertion(violated, f"{message} (see {names})" if names else message)

    def ode(self) -> Ode:
        inputs, states, state_outputs, derivatives, start = [], [], [], [], []
        outputs: list[Variable] = []
        others: list[Variable] = []
        for index, declared in enumerate(self.flat["variables"]):
            role, attributes = declared["role"], declared["attributes"]
            is_output = attributes["causality"] == "output"
            if role in ("parameter", "constant"):
                self.value("parameter", index)
            elif role == "input":
                first = 0 if attributes["start"] is None else self.attribute(index, "start")
                inputs += self.describe(index, self.value(role, index), first)
            elif role == "state":
                described = self.describe(index, self.value(role, index))
                if is_output:  # here a variable has one role, so the state gets a second name
                    state_outputs += described
                    described = [replace(state, name=f"_state.{state.name}") for state in described]
                states += described
                derivatives += [
                    _derivative(state, symbol)
                    for state, symbol in zip(
                        described, scalars(self.value("derivative", index)), strict=True
                    )
                ]
                start += [ca.SX(first) for first in scalars(self.attribute(index, "start"))]
            elif role in ("algebraic", "output"):
                described = self.describe(index, self.value("algebraic", index))
                (outputs if is_output else others).extend(described)
            else:
                raise unsupported(f"discrete variables, such as {declared['name']}")
        residuals = [ca.SX(residual) for residual in scalars(list(self.residuals()))]
        assertions = list(self.assertions())
        unknowns = [variable.value for variable in derivatives + outputs + others]
        solution = solve(residuals, unknowns)
        solved = dict(zip((symbol.name() for symbol in unknowns), solution, strict=True))

        def explicit(variables: list[Variable]) -> list[Variable]:
            return [
                replace(variable, value=solved[variable.value.name()]) for variable in variables
            ]

        def substituted(expressions: list[ca.SX]) -> list[ca.SX]:
            result = ca.substitute(column(expressions), column(unknowns), column(solution))
            return list(result.nonzeros())

        triggers = substituted([switch.trigger for switch in self.switches])
        violations = substituted([assertion.violated for assertion in assertions])
        return Ode(
            time=Variable("time", self.time, "Simulated time", "s"),
            parameters=[p for index in sorted(self.parameters) for p in self.parameters[index]],
            inputs=inputs,
            states=states,
            derivatives=explicit(derivatives),
            outputs=explicit(outputs) + state_outputs,
            locals=explicit(others),
            start=start,
            switches=[Switch(s.symbol, t) for s, t in zip(self.switches, triggers, strict=True)],
            timers=self.timers,
            assertions=[
                Assertion(v, a.message) for a, v in zip(assertions, violations, strict=True)
            ],
        )
