"""Gather the independent problems of one survey, so that one reading lists them all."""

from collections.abc import Iterator
from contextlib import contextmanager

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
