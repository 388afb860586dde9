"""Notes record whatever a stage dropped, filled or approximated, so that nothing is silent."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

OWN_NOTES = "own drivers"
"""The stage of the notes on what users give."""


class Note(NamedTuple):
    """One row of `tables/notes.csv`."""

    stage: str
    subject: str
    """A country or region code, or empty when the note concerns the whole run."""
    message: str


_REMARKS: ContextVar[list[Note]] = ContextVar("remarks")


def remark(message: str, subject: str = "") -> None:
    """Note something about a user's input, from however deep in a job it is read."""
    _REMARKS.get([]).append(Note(OWN_NOTES, subject, message))


@contextmanager
def remarks_made() -> Iterator[list[Note]]:
    """Yield the list that receives every `remark` made meanwhile."""
    token = _REMARKS.set([])
    try:
        yield _REMARKS.get()
    finally:
        _REMARKS.reset(token)
