"""The settings that settle what a data file leaves ambiguous. docs/files.md explains them."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, NonNegativeInt, PositiveInt

from opengidd.core.settings import ByForm, OneOrMore, Settings

Code = int | float | str
Sentinels = Annotated[OneOrMore[Code] | dict[str, OneOrMore[Code]], ByForm(object, dict)]
Delimiter = Annotated[
    Literal[",", ";", "tab", "|", "space"],
    BeforeValidator(
        lambda mark: "tab" if mark in ("\t", r"\t") else "space" if mark == " " else mark
    ),
]


class Reading(Settings):
    """How to read a data file. A key is needed only where a message asks for it."""

    encoding: str | None = None
    """The code page of text that is not Unicode, such as cp1252, cp1251 or gbk."""
    delimiter: Delimiter | None = None
    """What separates the values of a text file; detected by default."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark of numbers written as text; the other mark separates thousands."""
    header_row: PositiveInt | None = None
    """The line of a text file, or row of a sheet, that names the columns; detected by default."""
    footer_rows: NonNegativeInt | None = None
    """How many rows of totals or notes end a text file or sheet, not counting empty ones."""
    sheet: int | str | None = None
    """The sheet of a workbook, or data frame of an R file, by name or by position from 1."""
    member: str | None = None
    """The file to read inside a zip archive."""
    missing: Sentinels = []
    """Codes that mean 'no answer': a list for every column, or a list under each column's name."""
