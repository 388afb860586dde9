"""The expressions of a survey mapping.

They look like Python, but are interpreted here from a short list of operations, so they cannot
run code or read files. Truth is 1 or 0, and a missing value gives a missing result.
"""

import ast
import operator
from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np
import pandas as pd

from opengidd.core.errors import InputError, suggestion
from opengidd.files.tables import labels, numbers

MAX_LENGTH = 4_000
MAX_DEPTH = 60

_ARITHMETIC: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    ast.Pow: operator.pow,
}
_COMPARISONS: dict[type, Callable[[Any, Any], Any]] = {
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}
_ARGUMENTS = {
    "exp": (1, 1),
    "log": (1, 1),
    "missing": (1, 1),
    "startswith": (2, 2),
    "where": (3, 3),
    "first": (2, 99),
    "sum": (1, 99),
    "min": (2, 99),
    "max": (2, 99),
}

Lookup = Callable[[str], pd.Series]
"""Returns the column of a name, or of `table.name`."""


def evaluate(text: str, lookup: Lookup, index: pd.Index, place: str) -> pd.Series:
    """Evaluate an expression for every row. `place` names it in messages."""
    if len(text) > MAX_LENGTH:
        raise InputError(f"{place}: the expression is over {MAX_LENGTH} characters. Shorten it.")
    try:
        tree = ast.parse(" ".join(text.splitlines()).strip(), mode="eval")
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise InputError(
            f"{place}: cannot read the expression '{text}'. See docs/surveys.md for the syntax."
        ) from None
    with np.errstate(all="ignore"):
        return _Interpreter(lookup, index, place).value(tree.body, 0)


class _Interpreter:
    def __init__(self, lookup: Lookup, index: pd.Index, place: str) -> None:
        self.lookup, self.index, self.place = lookup, index, place

    def value(self, node: ast.expr, depth: int) -> pd.Series:
        if depth > MAX_DEPTH:
            raise InputError(
                f"{self.place}: nested over {MAX_DEPTH} deep. Use sum() for long sums."
            )
        depth += 1
        match node:
            case ast.Constant(value=str(text)):
                return pd.Series(text, self.index, dtype="string")
            case ast.Constant(value=int(number) | float(number)) if abs(number) < 1e300:
                return pd.Series(float(number), self.index)
            case ast.Name(id=name):
                return self.lookup(name.lower())
            case ast.Attribute(value=ast.Name(id=table), attr=name):
                return self.lookup(f"{table}.{name}".lower())
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                return -self.number(operand, depth)
            case ast.UnaryOp(op=ast.Not(), operand=operand):
                return 1 - self.truth(operand, depth)
            case ast.BinOp(left=left, op=op, right=right) if type(op) in _ARITHMETIC:
                sides = self.number(left, depth), self.number(right, depth)
                return _finite(_ARITHMETIC[type(op)](*sides), *sides)
            case ast.BoolOp(op=op, values=operands):
                truths = [self.truth(operand, depth) for operand in operands]
                if isinstance(op, ast.And):
                    return _all(truths)
                return 1 - _all([1 - truth for truth in truths])
            case ast.Compare(left=left, ops=ops, comparators=others):
                steps = zip([left, *others], ops, others, strict=False)
                return _all([self.compare(*step, depth) for step in steps])
            case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]):
                return self.call(name, arguments, depth)
        raise self.refusal(node)

    def refusal(self, node: ast.AST) -> InputError:
        return InputError(
            f"{self.place}: '{type(node).__name__}' is not allowed in an expression. Use columns, "
            "numbers, quoted text, + - * /, comparisons, in [...], and, or, not and functions."
        )

    def number(self, node: ast.expr, depth: int) -> pd.Series:
        return numbers(self.value(node, depth), self.place)

    def truth(self, node: ast.expr, depth: int) -> pd.Series:
        return as_truth(self.value(node, depth), self.place)

    def compare(self, left: ast.expr, op: ast.cmpop, right: ast.expr, depth: int) -> pd.Series:
        if isinstance(op, ast.In | ast.NotIn) and isinstance(right, ast.List | ast.Tuple):
            try:
                codes = [ast.literal_eval(item) for item in right.elts]
            except (ValueError, TypeError):
                codes = []
            if not codes or not all(isinstance(c, str | int | float) for c in codes):
                raise InputError(f"{self.place}: 'in' needs a list of numbers or quoted text.")
            found = is_among(self.value(left, depth), codes, self.place)
            return found if isinstance(op, ast.In) else 1 - found
        if type(op) not in _COMPARISONS:
            raise self.refusal(op)
        quoted = any(isinstance(getattr(n, "value", None), str) for n in (left, right))
        sides = [self.value(side, depth) for side in (left, right)]
        a, b = (labels(side) if quoted else numbers(side, self.place) for side in sides)
        known = a.notna() & b.notna()
        return _COMPARISONS[type(op)](a, b).where(known, False).astype(float).where(known)

    def call(self, name: str, nodes: list[ast.expr], depth: int) -> pd.Series:
        if name not in _ARGUMENTS:
            raise InputError(f"{self.place}: no function '{name}'. {suggestion(name, _ARGUMENTS)}")
        fewest, most = _ARGUMENTS[name]
        if not fewest <= len(nodes) <= most:
            raise InputError(
                f"{self.place}: {name}() takes {fewest} argument(s). Correct the call."
            )
        if name == "missing":
            column = self.value(nodes[0], depth)
            return labels(column).isin([pd.NA, ".", "NA"]).astype(float)
        if name == "startswith":
            text = labels(self.value(nodes[0], depth))
            prefixes = labels(self.value(nodes[1], depth)).dropna().unique()
            if len(prefixes) != 1:
                raise InputError(f"{self.place}: startswith() needs one quoted prefix.")
            return text.str.startswith(prefixes[0]).astype("Float64").astype(float)
        if name == "where":
            condition = self.truth(nodes[0], depth)
            yes, no = (self.number(node, depth) for node in nodes[1:])
            return yes.where(condition == 1, no).where(condition.notna())
        values = [self.number(node, depth) for node in nodes]
        if name == "sum":
            return pd.concat(values, axis="columns").sum(axis="columns")
        if name == "first":
            return reduce(pd.Series.fillna, values)
        if name in ("min", "max"):
            return reduce(np.minimum if name == "min" else np.maximum, values)
        return _finite(np.exp(values[0]) if name == "exp" else np.log(values[0]))


def _finite(result: pd.Series, *operands: pd.Series) -> pd.Series:
    """Division by zero and the like give a missing value, which later checks count."""
    known = reduce(operator.and_, (operand.notna() for operand in operands), np.isfinite(result))
    return result.where(known).rename(None)


def _all(truths: list[pd.Series]) -> pd.Series:
    """False if any is false; otherwise missing if any is missing."""
    table = pd.concat(truths, axis="columns")
    return table.prod(axis="columns", skipna=False).mask((table == 0).any(axis="columns"), 0.0)


def as_truth(column: pd.Series, place: str) -> pd.Series:
    """Check that a column holds only 1, 0 and missing values."""
    values = numbers(column, place)
    wrong = values.notna() & ~values.isin([0, 1])
    if wrong.any():
        raise InputError(
            f"{place}, row {wrong.idxmax()}: found {values[wrong].iloc[0]:g} where 1 (yes) or "
            "0 (no) is needed. Recode it or, in a mapping, write a comparison such as 'sex == 1'."
        )
    return values


def is_among(column: pd.Series, codes: list[Any], place: str) -> pd.Series:
    """Match codes as numbers where all are numbers, and otherwise as text."""
    if any(isinstance(code, str) for code in codes):
        column, codes = labels(column), [str(code) for code in codes]
    else:
        column = numbers(column, place)
    return column.isin(codes).astype(float).where(column.notna())
