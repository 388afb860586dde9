"""The base class of all settings, and readable messages for invalid ones."""

from collections.abc import Mapping
from functools import reduce
from operator import or_
from types import UnionType
from typing import Annotated, Any, ClassVar, TypeVar, get_args

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    Tag,
    ValidationError,
    model_validator,
)
from pydantic_core import PydanticCustomError

from opengidd.core.country_codes import require_country
from opengidd.core.errors import InputError, suggestion


def as_list(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


T = TypeVar("T")
OneOrMore = Annotated[list[T], BeforeValidator(as_list)]
"""A list that may be written as its single item."""
ByYear = Annotated[dict[int, T], Field(min_length=1)]


def as_section(value: Any) -> Any:
    return ({} if value else None) if isinstance(value, bool) else value


Switchable = Annotated[T | None, BeforeValidator(as_section)]
"""A section that `true` switches on with its defaults, and `false` off."""


def as_country(value: Any) -> str:
    return require_country(str(value))


CountryCode = Annotated[str, BeforeValidator(as_country)]
"""Three capitals, into which a country's other codes and its name are turned."""

_FORM = "form:"
"""Starts the tag of each alternative in a union, so that messages can leave the tags out."""


class ByForm:
    """Marks a union, so that a wrong value gets only the message of the form that it has.

    Each kind of value goes with one of the union's members, in order. `object` stands for the rest.
    """

    def __init__(self, *kinds: type | UnionType) -> None:
        self.kinds = kinds

    def _tag(self, given: object) -> str:
        fitting = (kind for kind in self.kinds if kind is not object and isinstance(given, kind))
        return f"{_FORM}{self.kinds.index(next(fitting, object))}"

    def __get_pydantic_core_schema__(self, union: Any, handler: Any) -> Any:
        tagged = [Annotated[each, Tag(f"{_FORM}{n}")] for n, each in enumerate(get_args(union))]
        return handler.generate_schema(Annotated[reduce(or_, tagged), Discriminator(self._tag)])


class Settings(BaseModel):
    """Immutable settings in which an unknown key is an error."""

    # Every job imports many of these and uses few, so each is built when it is first used.
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)
    short_for: ClassVar[str] = ""
    """The key whose value may be written alone, in place of the whole section."""

    @model_validator(mode="wrap")
    @classmethod
    def _refuse_unknown_keys(cls, given: Any, build: Any) -> Any:
        """Name the nearest valid key, and go on to find the other problems too."""
        given = {} if given is None else given  # a YAML key with nothing under it
        if cls.short_for and isinstance(given, str | int | float):
            given = {cls.short_for: given}
        unknown = (
            [key for key in given if key not in cls.model_fields] if isinstance(given, dict) else []
        )
        if not unknown:
            return build(given)
        problems: list[Any] = []
        for key in unknown:
            message = f"unknown key '{key}'. {suggestion(key, cls.model_fields)}"
            problems.append({"loc": (), "type": "value_error", "input": key, "msg": message})
        try:
            build({key: value for key, value in given.items() if key not in unknown})
        except ValidationError as error:  # but not what only follows from the misspelling
            problems += [each for each in error.errors() if each["loc"]]
        raise ValidationError.from_exception_data(
            cls.__name__,
            [
                {
                    "type": PydanticCustomError(each["type"], "{text}", {"text": each["msg"]}),
                    "loc": each["loc"],
                    "input": each["input"],
                }
                for each in problems
            ],
        )


S = TypeVar("S", bound=Settings)


def validate(
    kind: type[S], given: Any, source: object, advice: Mapping[str, str] | None = None
) -> S:
    """Build settings from plain data, naming the source and the key of every problem.

    `advice` gives the likely cause of a number out of range, by the last two names of its key.
    """
    try:
        return kind.model_validate(given)
    except ValidationError as error:
        problems = [_describe(problem, advice or {}) for problem in error.errors()]
        separator = " " if len(problems) == 1 else "\n  "
        raise InputError(f"{source}:{separator}" + separator.join(problems)) from None


def _describe(problem: Any, advice: Mapping[str, str]) -> str:
    parts = [part for part in problem["loc"] if not str(part).startswith((_FORM, "[key]"))]
    # Positions in a list count from 1. A larger number is a year, and a key itself.
    place = ".".join(str(p + 1 if isinstance(p, int) and p < 1000 else p) for p in parts)
    if problem["type"] == "missing":
        message = "this key is required. Add it."
    elif problem["type"] == "value_error":
        message = problem["msg"].removeprefix("Value error, ")
    elif problem["type"] == "model_type":
        message = f"should be a section of keys, not {problem['input']!r}. See the reference."
    else:
        key = ".".join([part for part in parts if isinstance(part, str)][-2:])
        message = f"{problem['msg'].replace('Input should', 'should')}, not {problem['input']!r}."
        message = f"{message} {_likely_cause(problem, advice.get(key, ''))}".strip()
    return f"{place}: {message}" if place else message


def _likely_cause(problem: Any, advice: str) -> str:
    given = problem["input"]
    if problem["type"] == "float_parsing":
        share = "A share is 0.2 for 20 percent." if "%" in given and not advice else advice
        return f"Write it with no sign for its unit, and no separator of thousands. {share}"
    if not problem["type"].startswith(("less_than", "greater_than")):
        return ""
    limit = float(problem["msg"].split()[-1])
    if isinstance(given, int | float) and 0 < abs(limit) <= 2 and 1 < given / limit <= 100:
        return f"If that is a percent, write {given / 100:g}."
    return advice
