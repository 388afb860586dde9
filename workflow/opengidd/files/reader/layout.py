"""Where the data lies in a text file or a sheet: below any title, above any totals."""

import re
from collections.abc import Collection, Sequence

import pandas as pd

from opengidd.core.errors import InputError
from opengidd.files.names import column_name
from opengidd.files.reader.contents import Contents
from opengidd.files.reading import Reading

SAMPLE_ROWS = 100
"""The header and the delimiter are looked for in this many rows."""

CREDIT = r'"?(?:Data from database: |International Monetary Fund, World Economic Outlook)'
"""Starts the notes that the World Bank and the IMF put below a table."""
_NUMBER = re.compile(r"[-+]?[.,]?\d[\d.,\s]*([eE][-+]?\d+)?")
_YEAR = re.compile(r"(19|20|21)\d\d")
_TOTAL = re.compile(
    r"(grand |sub-? ?)?(totals?|totale|totaal|sum|suma|soma|somme|summe|gesamt|jumlah|toplam"
    r"|итого|всего|合计|总计|合計|합계|المجموع)( général| general| geral)?:?"
)


def has_data(row: Sequence[str]) -> bool:
    """Whether a row holds a number, other than a year, which may name a column."""
    return any(_NUMBER.fullmatch(c) and not _YEAR.fullmatch(c) for c in map(str.strip, row))


def find_header(rows: Sequence[Sequence[str]], wanted: Collection[str]) -> int:
    """Return the position of the row that names the columns: by shape, else by a wanted name."""
    shaped = _header_by_shape(rows)

    def names_wanted(row: Sequence[str]) -> bool:
        return any(column_name(cell) in wanted for cell in row)

    if not rows or not wanted or names_wanted(rows[shaped]):
        return shaped
    for at, row in enumerate(rows):
        if names_wanted(row) and not has_data(row):
            return at
    return shaped


def _header_by_shape(rows: Sequence[Sequence[str]]) -> int:
    """The first row that names every column in use, above the first row of numbers."""
    filled = [{at for at, cell in enumerate(row) if cell.strip()} for row in rows]
    used = set().union(*filled[len(filled) // 2 :]) or set().union(*filled)
    least = max(len(used) // 2 + 1, min(len(used), 3))  # a line such as 'Rows: 3' is not data
    end = next(
        (at for at, row in enumerate(rows) if len(filled[at]) >= least and has_data(row)), None
    )
    above = [at for at in range(len(rows) if end is None else end) if filled[at]]
    if not above:
        return end or 0
    named = used - {0} or used  # the corner may be blank
    complete = [at for at in above if named <= filled[at] and not has_data(rows[at])]
    if not complete:
        return max(above, key=lambda at: (not has_data(rows[at]), len(filled[at])))
    # In a narrow table a title is as wide as the header; an empty row then sets it apart.
    set_apart = [
        at
        for at in complete
        if at and not filled[at - 1] and not any(_YEAR.fullmatch(c.strip()) for c in rows[at])
    ]
    return set_apart[-1] if set_apart and end is not None and len(used) <= 2 else complete[0]


def below_header(
    source: str, header: Sequence[str], body: pd.DataFrame, titles: int, reading: Reading
) -> Contents:
    """Name the columns of a grid of text, and leave out empty rows and unnamed empty columns."""
    blank = pd.Series(True, body.index)
    for _, column in body.items():
        blank &= column.str.strip() == ""
        if not blank.any():
            break
    names = [column_name(name) for name in header]
    kept = [
        at for at, name in enumerate(names) if name or body.iloc[:, at].str.strip().ne("").any()
    ]
    frame = body[~blank] if blank.any() else body
    frame = frame.iloc[:, kept] if len(kept) < len(names) else frame
    return Contents(
        source,
        frame.set_axis([names[at] or f"unnamed: {at}" for at in kept], axis="columns"),
        remarks=[f"{source}: {titles} row(s) above the header are skipped."] if titles else [],
        header_hint="If the names are in another row, set 'header_row'.",
        may_have_totals=reading.footer_rows is None,
    )


def refuse_totals(frame: pd.DataFrame, source: str) -> None:
    """Stop if one of the last rows is a total, which would count as a very rich household."""
    for back in range(1, min(len(frame) - 1, 3) + 1):
        row, above = frame.iloc[-back], frame.iloc[:-back]
        named = any(
            _TOTAL.fullmatch(column_name(cell)) and not (above[name] == cell).any()
            for name, cell in row.items()
        )
        blank = bool(row.fillna("").str.strip().eq("").any())
        values = pd.to_numeric(row, errors="coerce").dropna()
        sums = sum(_adds_up(above[name], value) for name, value in values.items())
        if named or sums >= (1 if blank else 2):
            raise InputError(
                f"{source}, row {frame.index[-back]}: this looks like a row of totals. Remove it, "
                f"or set 'footer_rows' to {back} (or to 0 if it is data)."
            )


def _adds_up(column: pd.Series, total: float) -> bool:
    sample = column[:: len(column) // 500 + 1]  # spares converting a whole column of plain data
    if total <= 0 or pd.to_numeric(sample, errors="coerce").sum() > 1.001 * total:
        return False
    values = pd.to_numeric(column, errors="coerce")
    spread = (values > 0).sum() >= 3 and values.max() < 0.999 * total  # not one value repeated
    return bool(spread and abs(values.sum() - total) <= 1e-4 * total)
