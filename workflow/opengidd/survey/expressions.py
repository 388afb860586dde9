"""The expressions of a survey mapping.

They look like Python, but are interpreted here from a short list of operations, so they cannot
run code or read files. Truth is 1 or 0, and a missing value gives a missing result.
"""

import ast
import operator
import re
import warnings
from collections.abc import Callable
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from opengidd.core.errors import InputError, suggestion
from opengidd.files.columns import MISSING_NUMBERS, labels, numbers
from opengidd.survey.codes import Meanings, is_among, refuse_words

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
    "column": (1, 2),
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


class Named(NamedTuple):
    values: pd.Series
    meanings: Meanings
    """The labels of its codes, if it is a column that has them."""


Lookup = Callable[[str, str], Named]
"""Returns a column, by its table (or an empty name) and its own name."""


def evaluate(text: str, lookup: Lookup, index: pd.Index, place: str) -> Named:
    """Evaluate an expression for every row. `place` names it in messages."""
    if len(text) > MAX_LENGTH:
        raise InputError(f"{place}: the expression is over {MAX_LENGTH} characters. Shorten it.")
    # A comment ends with its line, and must not swallow the lines that are joined to it.
    lines = (
        re.sub(r"""('[^']*'|"[^"]*")|#.*""", lambda found: found[1] or "", line)
        for line in text.replace("\xa0", " ").splitlines()
    )
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about Python's own style
            tree = ast.parse(" ".join(lines).strip(), mode="eval")
        for node in ast.walk(tree):
            if isinstance(node, ast.Constant) and isinstance(node.value, str):
                node.value.encode()  # an escape can name half a character
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise InputError(
            f"{place}: cannot read the expression {text!r}. Write a name with spaces as "
            "column('its name'), and see docs/surveys.md for the syntax."
        ) from None
    with np.errstate(all="ignore"):
        return _Interpreter(lookup, index, place).named(tree.body, 0)


def _quoted(node: ast.expr) -> str | None:
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else None


def _literal(node: ast.expr) -> str | float | None:
    match node:
        case ast.Constant(value=int(number) | float(number)) if abs(number) < 1e300:
            return number
        case ast.UnaryOp(op=ast.USub() | ast.UAdd() as sign, operand=ast.Constant() as operand):
            size = _literal(operand)
            if isinstance(size, int | float):
                return -size if isinstance(sign, ast.USub) else size
    return _quoted(node)


class _Interpreter:
    def __init__(self, lookup: Lookup, index: pd.Index, place: str) -> None:
        self.lookup, self.index, self.place = lookup, index, place

    def named(self, node: ast.expr, depth: int) -> Named:
        match node:
            case ast.Name(id=name):
                return self.lookup("", name)
            case ast.Attribute(value=ast.Name(id=table), attr=name):
                return self.lookup(table, name)
            case ast.Call(func=ast.Name(id="column"), args=[first], keywords=[]):
                if quoted := _quoted(first):
                    return self.lookup("", quoted)
            case ast.Call(func=ast.Name(id="column"), args=[ast.Name(id=table), last], keywords=[]):
                return self.lookup(table, _quoted(last) or "")
        return Named(self.computed(node, depth), {})

    def value(self, node: ast.expr, depth: int) -> pd.Series:
        return self.named(node, depth).values

    def computed(self, node: ast.expr, depth: int) -> pd.Series:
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
                return self.chain([left, *others], ops, depth)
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

    def chain(self, nodes: list[ast.expr], ops: list[ast.cmpop], depth: int) -> pd.Series:
        """Evaluate each side once: in nested chains, twice would double at every level."""
        last, among = nodes[-1], isinstance(ops[-1], ast.In | ast.NotIn)
        sides = [(node, self.named(node, depth)) for node in (nodes[:-1] if among else nodes)]
        steps = zip(sides, ops, sides[1:], strict=False)
        truths = [self.compare(op, left, right) for left, op, right in steps]
        if among:
            codes = list(map(_literal, last.elts)) if isinstance(last, ast.List | ast.Tuple) else []
            if not codes or None in codes:
                raise InputError(f"{self.place}: 'in' needs a list of numbers or quoted text.")
            column, meanings = sides[-1][1]
            found = is_among(column, codes, self.place, meanings)
            truths.append(found if isinstance(ops[-1], ast.In) else 1 - found)
        return _all(truths)

    def compare(self, op: ast.cmpop, *sides: tuple[ast.expr, Named]) -> pd.Series:
        if type(op) not in _COMPARISONS:
            raise self.refusal(op)
        quoted = False
        for (node, _), (_, (column, meanings)) in (sides, sides[::-1]):
            if (text := _quoted(node)) is not None:
                if isinstance(op, ast.Eq | ast.NotEq):
                    found = is_among(column, [text], self.place, meanings)
                    return found if isinstance(op, ast.Eq) else 1 - found
                refuse_words(column, text, self.place, {})
                quoted = True
        a, b = (
            labels(side.values) if quoted else numbers(side.values, self.place) for _, side in sides
        )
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
        if name == "column":
            raise InputError(f"{self.place}: column() needs a quoted name. Correct the call.")
        if name == "missing":
            column = self.value(nodes[0], depth)
            return labels(column).isin([pd.NA, *MISSING_NUMBERS]).astype(float)
        if name == "startswith":
            column = self.value(nodes[0], depth)
            prefixes = labels(self.value(nodes[1], depth)).dropna().unique()
            if len(prefixes) != 1:
                raise InputError(f"{self.place}: startswith() needs one quoted prefix.")
            refuse_words(column, prefixes[0], self.place, {})
            return labels(column).str.startswith(prefixes[0]).astype("Float64").astype(float)
        if name == "where":
            condition = self.truth(nodes[0], depth)
            yes, no = (self.number(node, depth) for node in nodes[1:])
            return yes.where(condition == 1, no).where(condition.notna())
        values = [self.number(node, depth) for node in nodes]
        if name == "sum":
            return _finite(pd.concat(values, axis="columns").sum(axis="columns"))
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
    if len(truths) == 1:
        return truths[0].rename(None)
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
