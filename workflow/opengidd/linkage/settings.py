"""The `macro` section of a config."""

from opengidd.files.reading import Reading


class MacroSettings(Reading):
    """`macro: FILE` is short for `macro: {file: FILE}`."""

    short_for = "file"
    file: str
    """The table of results: any data file, or NetCDF."""
