"""Let a country whose survey fails go on with its deciles, where the config allows it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from opengidd.core.errors import OpenGIDDError

T = TypeVar("T")


@dataclass(frozen=True)
class Failed:
    """Stands in the work files for whatever could not be made of a survey."""

    reason: str


def attempt(allowed: bool, step: Callable[..., T], *arguments: Any) -> T | Failed:
    """Run a step, or pass on the failure of one before it."""
    for argument in arguments:
        if isinstance(argument, Failed):
            return argument
    try:
        return step(*arguments)
    except OpenGIDDError as error:
        if not allowed:
            raise
        return Failed(str(error))
