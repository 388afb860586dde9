"""A table as read, with what its file says beside the values."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from opengidd.core.errors import InputError
from opengidd.files.columns import require_columns


@dataclass
class Contents:
    source: str
    frame: pd.DataFrame
    value_labels: dict[str, dict[Any, str]] = field(default_factory=dict)
    """By column, the label of each code."""
    spellings: dict[str, dict[Any, str]] = field(default_factory=dict)
    """By column, how the file wrote each number that is now in plain form."""
    unusable: dict[str, str] = field(default_factory=dict)
    """By column, an error that matters only if the column is used."""
    remarks: list[str] = field(default_factory=list)
    """What was skipped, chosen or made missing."""
    header_hint: str = ""
    """Why a column may not be found."""
    undecoded: str = ""
    """The error for text outside ASCII, if the file's code page is unknown."""
    may_have_totals: bool = False

    def remark(self, text: str) -> None:
        self.remarks.append(f"{self.source}: {text}")

    def require(self, names: Iterable[str]) -> None:
        """Stop unless all these columns are there and can be used."""
        names = list(dict.fromkeys(names))
        problems = [self.unusable[name] for name in names if name in self.unusable]
        try:
            require_columns(self.frame, names, self.source)
        except InputError as error:
            problems.insert(0, f"{error} {self.header_hint}".strip())
        if problems:
            raise InputError("\n  ".join(dict.fromkeys(problems)))

    def labelled(self) -> pd.DataFrame:
        """Return the table with labels in place of the codes that have one."""
        frame = self.frame.copy(deep=False)
        for name, meanings in self.value_labels.items():
            frame[name] = frame[name].map(meanings).astype(object).fillna(frame[name])
        return frame
