import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from opengidd.core.errors import InputError
from opengidd.survey.keys import Rows
from opengidd.survey.scope import Scope

NAN = np.nan
TABLE = pd.DataFrame({"a": [1, 2, NAN], "code": ["011", "21", ""], "word": ["x", "y", None]})


def value(expression):
    return Scope(Rows("t.csv", TABLE, name="t")).evaluate(expression, "here")


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("a * 2 + code", [13, 25, NAN]),
        ("code == 11", [1, 0, NAN]),
        ("code == '11'", [0, 0, NAN]),
        ("startswith(code, '01')", [1, 0, NAN]),
        ("1 < A <= 2", [0, 1, NAN]),
        ("word not in ['x']", [0, 1, NAN]),
        ("a > 5 or missing(word)", [0, 0, 1]),
        ("a > 0 and not missing(code)", [1, 1, 0]),
        ("sum(a, code)", [12, 23, 0]),
        ("first(a, -1)", [1, 2, -1]),
        ("where(t.a == 1, 5, max(a, 3))", [5, 3, NAN]),
        ("1 / (a - 1)", [NAN, 1, NAN]),
    ],
)
def test_values(expression, expected):
    np.testing.assert_allclose(value(expression), expected)


@pytest.mark.parametrize(
    "expression",
    [
        "open('x')",
        "a.real.imag",
        "[a for a in a]",
        "lambda: 1",
        "a[0]",
        "a = 1",
        "-" * 99 + "a",
        "b",
    ],
)
def test_anything_else_is_refused(expression):
    with pytest.raises(InputError, match="here"):
        value(expression)


PIECES = "a code word 'x' 2 1e300 ** + == in and not ( ) [ ] , sum( log("


@given(st.lists(st.sampled_from(PIECES.split()), min_size=1, max_size=7))
def test_no_expression_crashes(pieces):
    try:
        assert len(value(" ".join(pieces))) == len(TABLE)
    except InputError as error:
        assert str(error).startswith("here")
