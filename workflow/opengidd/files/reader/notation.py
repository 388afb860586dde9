"""Decimal marks and thousands separators, in numbers that are written as text."""

import re
from typing import NamedTuple

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

_GAPS = " \u00a0\u2009\u202f'\u2019\uf7a0"  # the last is a no-break space of an unknown code page
_MINUS = "\u2212"
_SIGN = f"[-+{_MINUS}]?"


def _number(decimal: str, thousands: str) -> str:
    whole = (
        rf"[0-9]+|[1-9][0-9]{{0,2}}(?:[{thousands}{_GAPS}][0-9]{{3}})+"
        rf"|[1-9][0-9]?(?:[{thousands}][0-9]{{2}})+[{thousands}][0-9]{{3}}"  # lakhs and crores
    )
    decimals = "[0-9]*" if decimal == "." else "[0-9]+"  # '5.' is a number, but '5,' is not
    digits = rf"(?:{whole})(?:[{decimal}]{decimals})?|[{decimal}][0-9]+"
    return rf"{_SIGN}(?:{digits})(?:[eE][-+]?[0-9]+)?"


_OTHER = {".": ",", ",": "."}
_NUMBER = {mark: _number(mark, other) for mark, other in _OTHER.items()}
_SPACE = "[ \t\u00a0]*"
_SEPARATED = (
    rf"^{_SPACE}(?:{_MINUS}|[-+]?(?:[0-9.]*(?:,|[0-9][{_GAPS}])[0-9]|[0-9]+\.[0-9]{{3}}\.[0-9]))"
)
_THREE_DECIMALS = rf"^{_SPACE}[-+]?[1-9][0-9]{{0,2}}\.[0-9]{{3}}{_SPACE}$"
_PADDED = rf"^{_SPACE}[-+]?[1-9][0-9]{{0,2}}\.[0-9]{{2}}0{_SPACE}$"


class Notation(NamedTuple):
    rewritten: dict[str, pd.Series]
    """The columns that change, with their numbers in plain form."""
    unusable: dict[str, str]
    """What is wrong with each column whose plain reading could be a misreading."""
    remarks: list[str]


class _Column:
    """The distinct values of a column, and which decimal marks each could have."""

    def __init__(self, column: pd.Series) -> None:
        self.column = column
        self.values = pd.Series(column.dropna().unique())
        self.text = self.values.str.strip()
        self.fits = {mark: self.text.str.fullmatch(form) for mark, form in _NUMBER.items()}
        self.marks = {m for m, other in _OTHER.items() if (self.fits[m] & ~self.fits[other]).any()}
        self.doubtful = self.fits["."] & self.fits[","] & self.text.str.contains("[.,]")

    @property
    def numeric(self) -> bool:
        return bool((self.fits["."] | self.fits[","]).sum() * 2 >= (self.text != "").sum())

    @property
    def padded(self) -> bool:
        """No program writes both 950 and 1.200, unless the point separates thousands.

        People do type an index as 1 and 1.200, so the whole number must be nearer 1200 than 1.2.
        """
        whole = self.text[self.text.str.fullmatch("[1-9][0-9]{0,2}")].astype(float)
        doubtful = self.text[self.doubtful]
        nearer = whole.max() > 1000**0.5 * pd.to_numeric(doubtful, errors="coerce").min()
        return bool(nearer and doubtful.str.endswith("0").any())

    def first(self, chosen: pd.Series) -> str:
        value = self.values[chosen].iloc[0]
        return f"row {(self.column == value).idxmax()}: '{value.strip()}'"

    def plain(self, mark: str) -> pd.Series | None:
        text = self.text.str.replace(f"[{_OTHER[mark]}{_GAPS}]", "", regex=True)
        text = text.str.replace(",", ".").str.replace(_MINUS, "-")
        changed = self.fits[mark] & (text != self.text)
        if not changed.any():
            return None
        new = self.column.map(text[changed].set_axis(self.values[changed]))
        return new.fillna(self.column).astype(self.column.dtype)


def plain_numbers(text: pd.DataFrame, decimal: str | None, delimiter: str | None) -> Notation:
    """Rewrite numbers with a decimal point and no separators, where their meaning is certain."""
    found = Notation({}, {}, [])
    if text.empty:
        return found
    lines = pa.chunked_array([_as_lines(column) for _, column in text.items()]).combine_chunks()

    def having(pattern: str) -> list[str]:
        return list(text.columns[pc.match_substring_regex(lines, f"(?m){pattern}").to_pylist()])

    # Most files pass this one test: 1.234 is in doubt only where something suggests commas.
    if decimal != "," and delimiter != ";" and not having(f"{_SEPARATED}|{_PADDED}"):
        return found
    odd = f"{_SEPARATED}|{_THREE_DECIMALS}" + (r"|\.[0-9]" if decimal == "," else "")
    columns = {name: _Column(text[name]) for name in having(odd)}
    shown: set[str] | None = None
    by_mark: dict[str, list[str]] = {}
    for name, column in columns.items():
        mark = decimal
        if decimal:
            wrong = column.fits[_OTHER[decimal]] & ~column.fits[decimal]
            if wrong.any() and column.numeric:
                found.unusable[name] = (
                    f"{column.first(wrong)} does not have '{decimal}' as its decimal mark. "
                    "Correct it, or the 'decimal' setting."
                )
                continue
        elif column.marks:
            mark = min(column.marks) if len(column.marks) == 1 else None
        elif column.doubtful.any():
            if shown is None:
                others = (columns.get(str(n)) or _Column(c[:1000]) for n, c in text.items())
                shown = {m for other in others if other.numeric for m in other.marks}
            mark = _settle(column, shown, delimiter)
            if mark is None and not column.text[column.doubtful].str.contains(",").all():
                example = column.text[column.doubtful].iloc[0]
                found.unusable[name] = f"{column.first(column.doubtful)}. {_either(example)}"
        else:
            mark = "."
        if mark and (plain := column.plain(mark)) is not None:
            found.rewritten[name] = plain
            by_mark.setdefault(mark, []).append(name)
    for mark, names in by_mark.items():
        form = "1.234,5" if mark == "," else "1,234.5"
        found.remarks.append(f"numbers in {', '.join(names)} are read as written like {form}.")
    return found


def _as_lines(column: pd.Series) -> pa.Array:
    """Join a column into one text, which is searched many times faster than its cells."""
    cells = pa.array(column, pa.large_string()).drop_null()
    cells = cells.combine_chunks() if isinstance(cells, pa.ChunkedArray) else cells
    whole = pa.LargeListArray.from_arrays([0, len(cells)], cells)
    return pc.binary_join(whole, pa.scalar("\n", pa.large_string()))


def _settle(column: _Column, shown: set[str], delimiter: str | None) -> str | None:
    """Choose a mark for values like 1,234 or 1.234, from the marks that other columns show."""
    if shown == {","} and delimiter != ",":
        return ","
    if column.text[column.doubtful].str.contains(",").any():
        return "." if shown == {"."} and delimiter != ";" else None
    if column.padded:
        return None
    if delimiter == ",":
        return None if shown == {","} else "."
    return "." if shown == {"."} or (not shown and delimiter != ";") else None


def _either(text: str) -> str:
    return (
        f"It could be {re.sub('[.,]', '', text)} with a thousands separator, or have three "
        "decimals. Set 'decimal' to the file's decimal mark, '.' or ','."
    )


def why_not_a_number(text: str) -> str:
    """Return the remedy for a value that is not a plain number."""
    fits = [bool(re.fullmatch(form, text)) for form in _NUMBER.values()]
    if all(fits) and "," in text:
        return _either(text)
    if any(fits):
        return "Give the whole column one decimal mark, and name it in the 'decimal' setting."
    if negative := re.fullmatch(r"\(([\d.,]+)\)|([\d.,]+)-", text):
        return f"If it is negative, write -{negative[1] or negative[2]}."
    if re.fullmatch(r"[-+]?[\d.,]+ ?%", text):
        return "Leave out the percent sign. Where a share is asked for, 25 percent is 0.25."
    return "Correct it or, if it means 'no answer', list it under 'missing'."
