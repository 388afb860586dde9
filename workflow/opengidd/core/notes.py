"""Notes record whatever a stage dropped, filled or approximated, so that nothing is silent."""

from typing import NamedTuple


class Note(NamedTuple):
    """One row of `tables/notes.csv`."""

    stage: str
    subject: str
    """A country or region code, or empty when the note concerns the whole run."""
    message: str
