"""Random expressions agree with plain arithmetic, and damaged ones give only messages."""

import math
import operator
import random

import numpy as np
import pandas as pd
import pytest

from opengidd.core.errors import InputError
from opengidd.survey.keys import Rows
from opengidd.survey.scope import Scope

COLUMNS = {"a": [1.0, 2.0, None, -3.0, 0.0], "b": [7.0, None, 0.5, 2.0, 0.0]}
TABLE = pd.DataFrame({"a": COLUMNS["a"], "b": ["07", "", ".5", " 2 ", "0"]})


def value(text):
    return Scope(Rows("t.csv", TABLE, name="t")).evaluate(text, "here")


def strict(function):
    def apply(*values):
        try:
            return None if None in values else float(function(*values))
        except (ZeroDivisionError, ValueError):
            return None

    return apply


FORMS = {
    "({} + {})": strict(operator.add),
    "({} - {})": strict(operator.sub),
    "({} * {})": strict(operator.mul),
    "({} / {})": strict(operator.truediv),
    "({} <= {})": strict(operator.le),
    "({} != {})": strict(operator.ne),
    "({} in [-3, 2])": strict(lambda x: x in (-3, 2)),
    "(-{})": strict(operator.neg),
    "log({})": strict(math.log),
    "min({}, {})": strict(min),
    "missing({})": lambda x: float(x is None),
    "first({}, {})": lambda x, y: y if x is None else x,
    "sum({}, {})": lambda x, y: (x or 0) + (y or 0),
    "where({} > 0, {}, {})": lambda c, x, y: None if c is None else x if c > 0 else y,
    "({} > 0 or {} > 0)": lambda *xs: (
        1 if any(x and x > 0 for x in xs) else None if None in xs else 0
    ),
}


def draw(rng, depth):
    """Return an expression, and its value worked out row by row."""
    if depth == 0:
        leaf = rng.choice(["a", "b", "a", "b", "0", "2"])
        return leaf, COLUMNS.get(leaf) or [float(leaf)] * len(TABLE)
    form = rng.choice(list(FORMS))
    texts, values = zip(
        *(draw(rng, rng.randrange(depth)) for _ in range(form.count("{}"))), strict=True
    )
    return form.format(*texts), [FORMS[form](*row) for row in zip(*values, strict=True)]


def test_seeded_expressions_agree_with_plain_arithmetic():
    rng = random.Random(0)
    for _ in range(100):
        text, expected = draw(rng, 3)
        np.testing.assert_allclose(
            value(text).astype(float), np.array(expected, float), err_msg=text
        )


PIECES = [
    *"()[]{},.:'\"\\#\n\0%@&~é",
    *["**", " in ", " not ", " is ", "1e999", "9" * 400, "1j", "None", "...", "b''", "'x'"],
    *["'\\ud800'", "column(", "startswith(", "__import__", "f'{a}'", "*a", " if a else ", "[{[]}]"],
]


def test_seeded_damage_gives_a_message_or_a_column():
    rng = random.Random(1)
    for _ in range(1200):
        text = draw(rng, 2)[0]
        for _ in range(rng.randint(1, 2)):
            at = rng.randrange(len(text) + 1)
            text = text[:at] + rng.choice(PIECES) + text[at + rng.randrange(3) :]
        try:
            assert len(value(text)) == len(TABLE)
        except InputError as error:
            assert str(error).startswith("here")


def test_nested_chains_do_not_double_at_each_level():
    assert list(value("0 <= (" * 40 + "1" + ") <= 1" * 40)) == [1] * len(TABLE)


def test_a_comment_ends_with_its_line():
    assert value("a # the first\n+ b")[0] == 8


@pytest.mark.parametrize(
    "text",
    ["(" * 1500 + "a" + ")" * 1500, "a+" * 1900 + "a", "a" * 4001, f"a in [{'9' * 400}]"],
    ids=len,
)
def test_limits(text):
    with pytest.raises(InputError, match="here"):
        value(text)


def test_nothing_runs(tmp_path):
    target = str(tmp_path / "made")
    for text in (
        f"open({target!r}, 'w')",
        f"a.to_csv({target!r})",
        f'f\'{{open("{target}", "w")}}\'',
    ):
        with pytest.raises(InputError, match="here"):
            value(text)
    assert not list(tmp_path.iterdir())
