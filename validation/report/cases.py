"""Configs that state their own answer, in comments of the form

    # expect: COLUMN = FORMULA; LIMIT; SOURCE

COLUMN stands for all rows, COLUMN[i] for one, and integral(COLUMN) for the integral over a unit
sphere of a column sampled at even steps of theta. FORMULA may use the row's columns. LIMIT is
relative to the largest expected value (absolute if that is zero), or "last digit".
"""

import ast
import cmath
import math
import operator
import re
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from tables import Row, RunError, Section, markdown_table, read_rows, run, show

EXPECTATION = re.compile(
    r"# expect: (?:integral\((?P<integrand>\w+)\)|(?P<column>\w+)(?:\[(?P<row>\d+)\])?)"
    r" = (?P<formula>[^;]+); (?P<limit>[^;]+); (?P<source>.+)"
)
OPERATORS: dict[type[ast.AST], Callable[[complex, complex], complex]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
}


@dataclass
class Check:
    quantity: str
    expected: complex
    result: complex
    error: float
    limit: float
    source: str


def evaluate(node: ast.expr, row: Row) -> complex:
    match node:
        case ast.Constant(value=int() | float() | complex() as number):
            return number
        case ast.Name(id=name):
            return row[name]
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            return -evaluate(operand, row)
        case ast.BinOp(left=left, op=op, right=right):
            return OPERATORS[type(op)](evaluate(left, row), evaluate(right, row))
        case ast.Call(func=ast.Name(id="sqrt"), args=[argument]):
            return cmath.sqrt(evaluate(argument, row))
        case ast.Call(func=ast.Name(id="max"), args=arguments):
            return max(evaluate(argument, row).real for argument in arguments)
    raise RunError(f"a formula cannot hold {ast.unparse(node)}")


def surface_integral(values: list[complex]) -> complex:
    """The Clenshaw-Curtis rule in cos(theta), times 2 pi; the number of steps is even."""
    steps = len(values) - 1
    total = 0j
    for k, value in enumerate(values):
        weight = 1 - sum(
            (1 if 2 * j == steps else 2) * math.cos(2 * math.pi * j * k / steps) / (4 * j * j - 1)
            for j in range(1, steps // 2 + 1)
        )
        total += value * weight * (1 if k in (0, steps) else 2) / steps
    return 2 * math.pi * total


def check_line(line: str, rows: list[Row]) -> Check:
    parts = EXPECTATION.fullmatch(line)
    if not parts:
        raise RunError(f"cannot read '{line}'")
    if parts["row"]:
        rows = [rows[int(parts["row"])]]
    if parts["integrand"]:
        results = [surface_integral([row[parts["integrand"]] for row in rows])]
    else:
        results = [row[parts["column"]] for row in rows]
    formula = ast.parse(parts["formula"], mode="eval").body
    pairs = [(evaluate(formula, row), result) for row, result in zip(rows, results)]
    scale = max(abs(expected) for expected, _ in pairs) or 1.0
    if parts["limit"] == "last digit":
        limit = 0.5 * 10.0 ** int(Decimal(parts["formula"]).as_tuple().exponent) / scale
    else:
        limit = float(parts["limit"])
    errors = [math.inf if cmath.isnan(got) else abs(got - want) / scale for want, got in pairs]
    expected, result = pairs[errors.index(max(errors))]
    quantity = line.removeprefix("# expect: ").split(" = ")[0]
    return Check(quantity, expected, result, max(errors), limit, parts["source"])


def check_case(solver: Path, case: Path, folder: Path) -> list[Check]:
    lines = [line for line in case.read_text().splitlines() if line.startswith("# expect")]
    if not lines:
        raise RunError("it expects nothing")
    rows = read_rows(run([solver, case, "--quiet"], folder))
    return [check_line(line, rows) for line in lines]


def known_values(solver: Path, cases: list[Path], folder: Path) -> Section:
    table, misses = [], []
    for case in cases:
        try:
            checks = check_case(solver, case, folder)
        except (RunError, OSError, LookupError, ValueError, SyntaxError) as error:
            misses.append(f"{case.name}: {error}")
            continue
        for check in checks:
            error_text = f"{check.error:.1e}"
            if check.error > check.limit:
                misses.append(
                    f"{case.name}: {check.quantity} is {show(check.result, 14)}, not "
                    f"{show(check.expected, 14)} (error {error_text}, limit {check.limit:.1e})"
                )
                error_text = f"**{error_text}**"
            values = [show(check.expected, 14), show(check.result, 14)]
            table.append(
                [f"`{case.stem}`", f"`{check.quantity}`", *values]
                + [error_text, f"{check.limit:.1e}", check.source]
            )
    header = ["Case", "Quantity", "Expected", "Result", "Error", "Limit", "Source"]
    text = (
        "Run one alone with `sphere_solver validation/cases/CASE.cfg`. Errors are relative, and of "
        'many rows the worst is shown. "Converged" is an independent 25-digit sum with the '
        "CODATA 2018 constants, which must come out to its last digit."
    )
    return Section("Closed forms and outside numbers", [text, markdown_table(header, table)], misses)
