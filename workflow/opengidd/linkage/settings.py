"""The `macro` section of a config."""

from typing import Any

from pydantic import model_validator

from opengidd.files.reading import Reading


class MacroSettings(Reading):
    """`macro: FILE` is short for `macro: {file: FILE}`."""

    file: str
    """The table of results: any data file, or NetCDF."""

    @model_validator(mode="before")
    @classmethod
    def _may_be_a_name(cls, given: Any) -> Any:
        return {"file": given} if isinstance(given, str) else given
