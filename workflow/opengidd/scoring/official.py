"""Published figures against which a run is scored. None of them enters a projection."""

from pathlib import Path

import pandas as pd
import xarray as xr

from opengidd.cube.layout import BASELINE
from opengidd.cube.reading import WORLD
from opengidd.drivers.published.codes import read_columns
from opengidd.drivers.published.pip import national_rows


def read_official_headcounts(aggregates: Path, projection: Path) -> pd.DataFrame:
    """PIP's world and regional series, and then the World Bank's own path for the world."""
    series = read_columns(
        aggregates, ("region_name", "estimate_type"), ("year", "poverty_line", "headcount")
    )
    path = read_columns(projection, ("region_name",), ("year", "povertyline", "fgt0"))
    path = path.rename(columns={"povertyline": "poverty_line"})
    table = pd.concat(
        [
            series.assign(source="PIP, " + series["estimate_type"]),
            path.assign(headcount=path["fgt0"] / 100, source="World Bank projection"),
        ]
    ).rename(columns={"region_name": "region", "poverty_line": "line", "headcount": "official"})
    table["line"] = table["line"].round(2)
    keys = ["region", "year", "line"]
    return table.drop_duplicates(keys)[[*keys, "official", "source"]]


def read_observed(surveys: Path) -> pd.DataFrame:
    """Each PIP survey's headcounts and Gini, with the spell within which surveys are comparable."""
    numeric = (
        "year",
        "welfare_time",
        "survey_comparability",
        "poverty_line",
        "headcount",
        "gini",
        "mean",
    )
    table = read_columns(surveys, ("country_code", "reporting_level", "welfare_type"), numeric)
    table = table.rename(
        columns={"country_code": "country", "survey_comparability": "spell", "poverty_line": "line"}
    )
    return national_rows(table).assign(line=lambda rows: rows["line"].round(2))


def against_official(cube: xr.Dataset, official: pd.DataFrame) -> pd.DataFrame:
    """Return the baseline's headcounts for the world and each region, beside the official ones."""
    baseline = cube[["headcount", "population", "region"]].sel(scenario=BASELINE)
    rows = baseline.to_dataframe().reset_index()
    rows["poor"] = rows["headcount"] * rows["population"]
    rows = pd.concat([rows.assign(region=WORLD), rows])
    totals = rows.groupby(["region", "year", "line"], sort=False)[["poor", "population"]].sum()
    ours = (totals["poor"] / totals["population"]).rename("opengidd").reset_index()
    table = ours.merge(official, on=["region", "year", "line"])
    table.insert(5, "difference", table["opengidd"] - table["official"])
    return table
