"""What a stage works with, and what it leaves."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Generic, TypeVar
from zipfile import ZipFile

import pandas as pd

from opengidd.core.notes import Note
from opengidd.files.storage import atomic
from opengidd.files.work_files import packed, unpacked
from opengidd.pipeline.fan_out import Workers

T = TypeVar("T")


@dataclass(frozen=True)
class Work:
    folder: Path
    """The results folder."""
    workers: Workers = field(default_factory=Workers)
    say: Callable[[str], None] = lambda _: None
    """Reports progress."""


@dataclass(frozen=True, kw_only=True)
class Result:
    """What any stage may add to the run's tables. Those of one name are stacked."""

    notes: list[Note] = field(default_factory=list)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)


@dataclass(frozen=True)
class Made(Result, Generic[T]):
    """The result of a stage that makes one thing."""

    value: T


@dataclass(frozen=True)
class Handle(Generic[T]):
    """A job's result on disk, or one field of it. Workers receive these, not the tables."""

    file: Path
    part: str = ""

    def load(self) -> T:
        with ZipFile(self.file) as archive:

            def read(name: str) -> Any:
                return unpacked(archive.read(name))

            if self.part:
                return read(self.part)
            kind, *parts = archive.namelist()
            return read(kind)(**{part: read(part) for part in parts})

    def save(self, result: T) -> None:
        with atomic(self.file) as draft, ZipFile(draft, "w") as archive:
            for part, value in {"class": type(result), **vars(result)}.items():
                archive.writestr(part, packed(value))
