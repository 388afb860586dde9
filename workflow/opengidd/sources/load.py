"""Load drivers from whichever files the configuration names."""

from pathlib import Path
from typing import NamedTuple

import pandas as pd

from opengidd.core.notes import Note
from opengidd.drivers.tables import Driver, check_driver, read_driver
from opengidd.files.reading import Reading
from opengidd.sources import codes, gdld, national, people, pip
from opengidd.sources.catalogue import OWN, DriverFiles


class Loaded(NamedTuple):
    drivers: dict[str, Driver]
    notes: list[Note]


def load_drivers(
    files: DriverFiles, base_year: int, ssp: str = "SSP2", *, reading: Reading | None = None
) -> Loaded:
    """Load each driver in `files`. `countries` must come before the published `gdp`, `economy`
    and `pay_gaps`. `reading` applies to the user's own tables."""
    drivers: dict[str, Driver] = {}
    notes: list[Note] = []

    def publish(name: str) -> tuple[pd.DataFrame, list[Note]]:
        paths = {key: Path(path) for key, path in files[name].items()}
        match name:
            case "countries":
                return codes.read_countries(**paths), []
            case "population":
                return people.read_population(**paths), []
            case "education":
                return people.read_education(**paths), []
            case "economy":
                return national.read_economy(**paths, countries=drivers["countries"].table), []
            case "gdp":
                countries = drivers["countries"].table
                return national.read_gdp(
                    **paths, scenario=ssp, countries=countries, base_year=base_year
                )
            case "pay_gaps":
                return gdld.read_pay_gaps(**paths, countries=drivers["countries"].table)
            case _:
                return pip.read_distributions(**paths)

    for name, paths in files.items():
        if OWN in paths:
            drivers[name] = read_driver(name, paths[OWN], reading=reading)
            notes += [Note("drivers", "", remark) for remark in drivers[name].remarks]
        else:
            table, remarks = publish(name)
            source = f"the {name} driver (from {', '.join(map(str, paths.values()))})"
            drivers[name] = check_driver(name, table.reset_index(drop=True), source)
            notes += remarks
    return Loaded(drivers, notes)
