"""Sorting equations and solving them for their unknowns, symbolically."""

from collections import defaultdict
from itertools import pairwise

import casadi as ca

from pfdroop.compiler.embedded.flatten import unsupported
from pfdroop.errors import CompilerError

Row = dict[int, ca.SX]


def solve(residuals: list[ca.SX], unknowns: list[ca.SX]) -> list[ca.SX]:
    """An expression for each unknown that makes all residuals zero and holds no other unknown."""
    if len(residuals) != len(unknowns):
        raise CompilerError(
            f"The model has {len(residuals)} equations for {len(unknowns)} unknowns."
        )
    if not unknowns:
        return []
    incidence = ca.jacobian_sparsity(ca.vcat(residuals), ca.vcat(unknowns))
    if ca.sprank(incidence) < len(unknowns):
        raise unsupported("equations that are singular or need index reduction")
    by_row = incidence.T
    row_start, row_columns = by_row.colind(), by_row.row()
    _, rows, columns, bounds, *_ = incidence.btf()
    solved: dict[int, ca.SX] = {}
    for first, last in pairwise(bounds):
        own = columns[first:last]
        used = {j for i in rows[first:last] for j in row_columns[row_start[i] : row_start[i + 1]]}
        earlier = sorted(used.difference(own))
        block = ca.vcat([residuals[i] for i in rows[first:last]])
        symbols = ca.vcat([unknowns[j] for j in own])
        matrix = ca.jacobian(block, symbols)
        if ca.depends_on(matrix, symbols):
            names = ", ".join(unknowns[j].name() for j in own[:5])
            raise unsupported(f"nonlinear implicit equations, as in those for {names}")
        matrix, offset = ca.substitute(
            [matrix, block],
            [ca.vcat([symbols, *(unknowns[j] for j in earlier)])],
            [ca.vcat([ca.SX.zeros(len(own)), *(solved[j] for j in earlier)])],
        )
        solved.update(zip(own, _solve_linear(matrix, -offset), strict=True))
    return [solved[j] for j in range(len(unknowns))]


def _solve_linear(matrix: ca.SX, right: ca.SX) -> list[ca.SX]:
    """Solve `matrix * x = right` in a way that holds for all values of the parameters.

    Only constants can be trusted as pivots. They remove most of a connected network's equations;
    QR, which needs no pivots, solves what is left.
    """
    size = matrix.size1()
    if size == 1:
        return [right / matrix]
    rows: dict[int, Row] = defaultdict(dict)
    for i, j, entry in zip(*matrix.sparsity().get_triplet(), matrix.nonzeros(), strict=True):
        rows[i][j] = entry
    sides = dict(enumerate(ca.vertsplit(right)))
    eliminated = []
    while pivot := _cheapest_constant_pivot(rows):
        i, j = pivot
        row, side = rows.pop(i), sides.pop(i)
        divisor = row.pop(j)
        eliminated.append((j, divisor, row, side))
        for other, target in rows.items():
            if j in target:
                factor = target.pop(j) / divisor
                sides[other] = sides[other] - factor * side
                for column, entry in row.items():
                    target[column] = target.get(column, 0) - factor * entry
    left = sorted(set(range(size)).difference(j for j, *_ in eliminated))
    core = ca.SX(len(left), len(left))
    for at, row in enumerate(rows.values()):
        for column, entry in row.items():
            core[at, left.index(column)] = entry
    found = ca.vertsplit(ca.solve(core, ca.vcat([sides[i] for i in rows]))) if left else []
    solution = dict(zip(left, found, strict=True))
    for j, divisor, row, side in reversed(eliminated):
        solution[j] = (side - sum(entry * solution[k] for k, entry in row.items())) / divisor
    return [solution[j] for j in range(size)]


def _cheapest_constant_pivot(rows: dict[int, Row]) -> tuple[int, int] | None:
    for i in sorted(rows, key=lambda i: len(rows[i])):
        for j, entry in rows[i].items():
            if entry.is_constant() and not entry.is_zero():
                return i, j
    return None
