"""The base class of all settings, and readable messages for invalid ones."""

from typing import Annotated, Any, TypeVar

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    StringConstraints,
    ValidationError,
    model_validator,
)

from opengidd.core.errors import InputError, suggestion


def _as_list(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


T = TypeVar("T")
OneOrMore = Annotated[list[T], BeforeValidator(_as_list)]
"""A list that may be written as its single item."""

CountryCode = Annotated[str, StringConstraints(pattern=r"^[A-Z]{3}$")]

FORM = "form:"
"""Starts the tag of each alternative in a union, so that messages can leave the tags out."""


class Settings(BaseModel):
    """Immutable settings in which an unknown key is an error."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, use_attribute_docstrings=True
    )

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, given: Any) -> Any:
        if given is None:  # a YAML key with nothing under it
            return {}
        if isinstance(given, dict):
            unknown = [key for key in given if key not in cls.model_fields]
            if unknown:
                raise ValueError(
                    " ".join(
                        f"unknown key '{key}'. {suggestion(key, cls.model_fields)}"
                        for key in unknown
                    )
                )
        return given


S = TypeVar("S", bound=Settings)


def validate(kind: type[S], given: Any, source: object) -> S:
    """Build settings from plain data, naming the source and the key of every problem."""
    try:
        return kind.model_validate(given)
    except ValidationError as error:
        problems = [_describe(problem) for problem in error.errors()]
        separator = " " if len(problems) == 1 else "\n  "
        raise InputError(f"{source}:{separator}" + separator.join(problems)) from None


def _describe(problem: Any) -> str:
    place = ".".join(
        str(part + 1 if isinstance(part, int) else part)
        for part in problem["loc"]
        if not str(part).startswith((FORM, "[key]"))
    )
    if problem["type"] == "missing":
        message = "this key is required. Add it."
    elif problem["type"] == "value_error":
        message = problem["msg"].removeprefix("Value error, ")
    else:
        message = f"{problem['msg'].replace('Input should', 'should')}, not {problem['input']!r}."
    return f"{place}: {message}" if place else message
