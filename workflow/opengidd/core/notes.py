"""Notes record whatever a stage dropped, filled or approximated, so that nothing is silent."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

OWN_NOTES = "own drivers"
"""The stage of the notes on what users give."""
OWN_STAGES = (OWN_NOTES, "scenarios", "macro")


class Weighty(str):
    """Marks a message that could change a number which someone quotes."""


class Routine(str):
    """Marks a message that only records a routine step."""


class Note(NamedTuple):
    """One row of `tables/notes.csv`."""

    stage: str
    subject: str
    """A country or region code, or empty when the note concerns the whole run."""
    message: str

    @property
    def weight(self) -> str:
        """Whatever concerns the user's own inputs and scenarios is of high weight."""
        if isinstance(self.message, Weighty) or self.stage in OWN_STAGES:
            return "high"
        return "low" if isinstance(self.message, Routine) else "medium"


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
