"""Which drivers and other published files a run reads."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from opengidd.config.finder import Finder
from opengidd.config.schema import Config
from opengidd.drivers.registry import DRIVERS, OWN, PUBLISHED
from opengidd.drivers.settings import DriverSettings

if TYPE_CHECKING:
    import pandas as pd

_NEED_NO_DRIVER = {"map", "history"}


def stands_alone(
    config: Config, sheet: "pd.DataFrame | None", survey_years: Mapping[str, int | None]
) -> bool:
    """Tell whether a study's surveys and forecast say all that the drivers would."""
    if sheet is None or not (config.forecast and config.countries and "population_growth" in sheet):
        return False
    base, surveys = config.years.base, [config.surveys.get(c) for c in config.countries]
    others = set(filter(config.reads, PUBLISHED)) - {*DRIVERS, *_NEED_NO_DRIVER}
    return (
        all(survey and (survey.mean or survey.ppp) for survey in surveys)
        and all(survey_years[country] in (None, base) for country in config.countries)
        and all(
            line.year in (None, *config.years.reported) for line in config.national_lines.values()
        )
        and not any(line.official for line in config.national_lines.values())
        and bool((sheet.groupby("country")["year"].min() <= base + 1).all())
        and config.drivers == DriverSettings()
        and not (others or config.anchoring or config.may_fall_back)
    )


def driver_files(config: Config, finder: Finder, alone: bool) -> dict[str, dict[str, Path]]:
    """Find each group of files in `PUBLISHED` that the run reads, or the user's table for it."""
    drivers = {}
    for name in filter(config.reads, PUBLISHED):
        if not (alone and name in DRIVERS):
            own = config.drivers.own(name)
            wanted = {OWN: own} if own else PUBLISHED[name]
            drivers[name] = {key: finder.find(file, name) for key, file in wanted.items()}
    for name in _overlaid(config, drivers):
        drivers[name] |= {key: finder.find(file, name) for key, file in PUBLISHED[name].items()}
    return drivers


def _overlaid(config: Config, files: dict[str, dict[str, Path]]) -> list[str]:
    """Name the drivers whose published files are needed beneath the user's table."""
    own = [name for name in files if OWN in files[name]]
    asked = [name for name in own if name in config.drivers.overlay]
    whole = ["population", "gdp", "countries", *(["economy"] if config.accounts else [])]
    unsure = [name for name in own if name in whole and name not in asked]
    if not unsure or {"countries", "distributions"} <= set(own):  # a world of the user's own
        return asked
    if config.drivers.impute and (config.accounts or not config.countries):
        return asked + unsure  # every economy is then needed
    from opengidd.drivers.partial import partial_tables  # slow to import

    years = (config.years.base, config.years.reported[-1])
    hindsight = config.backcast is None
    solved = bool(config.accounts) or not (config.macro or config.forecast)
    reading, studied = config.drivers.own_reading(), [] if config.accounts else config.countries
    return asked + partial_tables(
        unsure, files, reading, config.surveys, years, hindsight, solved, studied
    )
