"""The columns of a harmonised file, as the codes of its layout."""

from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any

import pandas as pd

from opengidd.core.errors import InputError, listing
from opengidd.files.columns import MISSING_NUMBERS, labels, numbers
from opengidd.files.reader.layout import refuse_totals
from opengidd.files.reader.read import read_file
from opengidd.files.reading import Reading
from opengidd.survey.expressions import as_truth
from opengidd.survey.gmd_labels import code_of, is_labelled

_EXPECTED = ("hhid", "welfare", "age", "relationharm", "lstatus")

Fields = dict[str, Callable[[], pd.Series | None]]
"""How to make each column. One that the file does not have gives None."""


class GmdFile:
    def __init__(self, path: Path, reading: Reading) -> None:
        self.contents = read_file(path, reading, _EXPECTED)
        self.path, self.table = self.contents.source, self.contents.frame
        self.numbers: dict[str, pd.Series] = {}
        self.remarks = list(self.contents.remarks)
        if not any(name in self.table for name in _EXPECTED):  # one message says it all
            self.contents.require(_EXPECTED)
        if self.contents.may_have_totals:
            refuse_totals(self.table, self.path)

    def has(self, name: str) -> bool:
        """Harmonised files keep a column that the survey did not ask, but leave it empty."""
        if name not in self.table:
            return False
        column = self.table[name]
        if not pd.api.types.is_numeric_dtype(column):
            column = labels(column.drop_duplicates())
            if name != "countrycode":  # NA is Namibia
                column = column.mask(column.isin(MISSING_NUMBERS))
        return bool(column.notna().any())

    def first_of(self, *names: str) -> str:
        for name in names:
            if self.has(name):
                return name
        raise InputError(
            f"{self.path}: no column {' or '.join(map(repr, names))} with values. "
            "Add it, or describe the file with a mapping (docs/surveys.md)."
        )

    def number(self, name: str) -> pd.Series:
        if name not in self.numbers:
            self.contents.require([name])
            column = self._decoded(name) if is_labelled(name) else self.table[name]
            self.numbers[name] = numbers(column, self.path)
        return self.numbers[name]

    def _by_attached_labels(self, name: str, meanings: dict[Any, str]) -> pd.Series:
        """A program that saves words as categories numbers them in its own way."""
        column = numbers(self.table[name], self.path)
        used = column.dropna().unique()
        if not all(own in meanings for own in used):  # left over from before a recoding
            return column
        codes = {own: code_of(name, meanings[own]) for own in used}
        moved = {own: code for own, code in codes.items() if code not in (own, None)}
        unknown = [meanings[own] for own, code in codes.items() if code is None]
        if unknown and 1 in (*moved, *moved.values()):
            raise InputError(
                f"{self.path}, column '{name}': its labels show that its codes are not those of "
                f"the harmonised layout, which has no label '{unknown[0]}'. Recode it."
            )
        if unknown or not moved:
            return column
        self.remarks.append(f"'{name}' has codes of its own; it is read by its value labels.")
        return column.map(codes)

    def _decoded(self, name: str) -> pd.Series:
        """Put the layout's codes in place of its labels, whether attached or written out."""
        column = self.table[name].infer_objects()
        if meanings := self.contents.value_labels.get(name):
            return self._by_attached_labels(name, meanings)
        if pd.api.types.is_numeric_dtype(column):
            return column
        column = labels(column)
        written = {text: text for text in column.dropna().unique()}
        for text in written:
            if text in MISSING_NUMBERS or not any(map(str.isalpha, text)):
                continue
            if (code := code_of(name, text)) is None:
                raise InputError(
                    f"{self.path}, column '{name}', row {column.isin([text]).idxmax()}: '{text}' "
                    "is neither a code nor a label of the harmonised layout. Export the codes (in "
                    "Stata, with nolabel) or, if it means 'no answer', list it under 'missing'."
                )
            written[text] = str(code)
        return column.map(written)

    def optional(self, name: str) -> pd.Series:
        return (
            self.number(name) if name in self.table else pd.Series(float("nan"), self.table.index)
        )

    def flag(self, name: str) -> pd.Series:
        return as_truth(self.number(name), f"{self.path}, column '{name}'")

    def require_codes(self, name: str, codes: pd.Series, known: Collection[int]) -> None:
        if len(wrong := codes[codes.notna() & ~codes.isin(known)]):
            raise InputError(
                f"{self.path}, column '{name}', row {wrong.index[0]}: {wrong.iloc[0]:g} is not a "
                f"code of the harmonised layout. Use {listing(known, 11)} or a blank, or list a "
                "code for 'no answer' under 'missing'."
            )

    def coded(self, name: str, meanings: tuple[Any, ...]) -> pd.Series:
        """Translate the codes 1, 2, 3 and so on."""
        codes = self.optional(name)
        self.require_codes(name, codes, range(1, len(meanings) + 1))
        names = pd.array([None, *meanings], dtype="string")
        return pd.Series(names.take(codes.fillna(0).to_numpy(int)), codes.index)

    def constant(self, name: str, setting: str) -> str:
        """Return the one value of a column that describes the whole survey."""
        values = []
        if name in self.table:
            self.contents.require([name])
            column = self.table[name].drop_duplicates()
            if name != "year" and name in self.contents.value_labels:
                column = column.map(self.contents.value_labels[name]).fillna(column)
            values = list(labels(column).dropna().unique())
        if len(values) != 1:
            fault = f"several values ({listing(values)})" if len(values) else "no value"
            remedy = f", or set the survey's '{setting}' in the config" if setting else ""
            raise InputError(f"{self.path}: column '{name}' has {fault}. Give it one{remedy}.")
        return str(values[0])
