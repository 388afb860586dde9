"""Gather the independent problems of one survey, so that one reading lists them all."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import pandas as pd

from opengidd.core.errors import InputError

_BETWEEN = "\n  "


class Problems:
    def __init__(self) -> None:
        self.found: list[str] = []

    @contextmanager
    def gather(self) -> Iterator[None]:
        """Record an error in the block, and carry on after it."""
        try:
            yield
        except InputError as error:
            self.found += str(error).split(_BETWEEN)

    def stop_if_any(self) -> None:
        if self.found:
            raise InputError(_BETWEEN.join(dict.fromkeys(self.found)))


def not_positive(welfare: pd.Series, source: object, remarks: Iterable[str] = ()) -> InputError:
    """Return the error for a mean of zero or less. `remarks` may have found a code in the file."""
    fault = f"{source}: mean {welfare.name} is not positive."
    if not welfare.min() < 0:
        return InputError(
            f"{fault} No row has a positive value and weight. Check the columns given."
        )
    return InputError(
        f"{fault} Its least value is {welfare.min():.15g}, in row {welfare.idxmin()}. If that "
        "comes from a code for 'no answer', list the code under 'missing'. "
        + " ".join(text for text in remarks if "no answer" in text)
    )
