"""Match a column against the codes, or the value labels, that a mapping writes."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from opengidd.core.errors import InputError, suggestion
from opengidd.files.columns import labels, numbers
from opengidd.files.names import tidy

Meanings = Mapping[Any, str]
"""The label of each code."""


def is_among(column: pd.Series, codes: Sequence[Any], place: str, meanings: Meanings) -> pd.Series:
    """Match codes as numbers where all are numbers, and otherwise as text.

    A label stands for every code that has it.
    """
    found = [each for code in codes for each in _codes_of(code, column, meanings, place)]
    if not any(isinstance(code, str) for code in found):
        column = numbers(column, place)
        return column.isin(found).astype(float).where(column.notna())
    column = labels(column)
    shown = {value: tidy(value) for value in column.dropna().unique()}
    wanted = {tidy(code).removesuffix(".0" if isinstance(code, float) else "") for code in found}
    by_case = {text.casefold(): text for text in set(shown.values()) - wanted}
    for text in sorted(wanted - set(shown.values())):
        if text.casefold() in by_case:
            raise InputError(
                f"{place}: no value is '{text}', but some are '{by_case[text.casefold()]}'. "
                "Write it as the file does."
            )
    chosen = column.isin([value for value, text in shown.items() if text in wanted])
    return chosen.astype(float).where(column.notna())


def _codes_of(code: Any, column: pd.Series, meanings: Meanings, place: str) -> list[Any]:
    if not isinstance(code, str):
        return [code]
    text = tidy(code)
    labelled = [each for each, label in meanings.items() if tidy(label) == text] or [
        each for each, label in meanings.items() if tidy(label).casefold() == text.casefold()
    ]
    if not labelled:
        refuse_words(column, text, place, meanings)
        return [code]
    if any(str(each).removesuffix(".0") == text and each not in labelled for each in meanings):
        raise InputError(
            f"{place}: '{code}' is both a code of '{column.name}' and the label of code "
            f"{labelled[0]}. Write the code that you mean, without quotes."
        )
    return labelled


def refuse_words(column: pd.Series, text: str, place: str, meanings: Meanings) -> None:
    """A column of numbers never equals a word, so such a test would be false in every row."""
    numeric = column.dtype.kind in "iuf" and column.notna().any()
    if numeric and not re.fullmatch(r"[-+0-9.e]*", text):
        remedy = (
            f"{suggestion(text, meanings.values())} If the labels are garbled, set 'encoding'."
            if meanings
            else "Write its code."
        )
        raise InputError(
            f"{place}: '{column.name or 'the value'}' holds numbers, with no label '{text}' to "
            f"compare here. {remedy}"
        )
