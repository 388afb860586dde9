"""Errors that the user can act on. They are shown as one message, without a traceback."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches


class OpenGIDDError(Exception):
    """The base of every error that OpenGIDD raises on purpose."""


class InputError(OpenGIDDError, ValueError):
    """A file or a setting is wrong. The message names it, the place and the remedy."""


class ConvergenceError(OpenGIDDError):
    """An iteration did not reach its tolerance. No result is returned."""


class Problems:
    """Gathers independent problems, so that one error lists them all."""

    def __init__(self) -> None:
        self.found: list[str] = []

    @contextmanager
    def gather(self) -> Iterator[None]:
        """Record an error in the block, and carry on after it."""
        try:
            yield
        except InputError as error:
            self.found += str(error).split("\n  ")

    def stop_if_any(self) -> None:
        if self.found:
            raise InputError("\n  ".join(dict.fromkeys(self.found)))


def listing(items: Iterable[object], limit: int = 12) -> str:
    """Join the first few items for a message."""
    names = [str(item) for item in items]
    more = f" and {len(names) - limit} more" if len(names) > limit else ""
    return ", ".join(names[:limit]) + more


def suggestion(name: object, valid: Iterable[str]) -> str:
    """Return a sentence offering the nearest valid name, or else the valid names."""
    by_lower = {choice.lower(): choice for choice in valid}
    typed = str(name).lower()
    # Among short codes, one letter more makes another code altogether: EU is not ECU.
    alike = [each for each in by_lower if len(typed) > 2 or len(each) == len(typed)]
    close = get_close_matches(typed, alike, n=1, cutoff=0.66)
    if close:
        return f"Did you mean '{by_lower[close[0]]}'?"
    return f"Choose from: {listing(by_lower.values(), 20)}."


@contextmanager
def within(source: object, unless: object = None) -> Iterator[None]:
    """Start the message of any error with its source, unless it starts with `unless` already."""
    try:
        yield
    except OpenGIDDError as error:
        if unless is not None and str(error).startswith(str(unless)):
            raise
        raise type(error)(f"{source}: {error}") from None
