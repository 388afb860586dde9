"""UN World Population Prospects, and the Wittgenstein Centre's educational attainment."""

from functools import partial
from pathlib import Path

import pandas as pd

from opengidd.core.errors import InputError
from opengidd.core.version import __version__
from opengidd.drivers.demography import AGES, SCHOOL_LEAVING_AGE, STEP
from opengidd.drivers.published.codes import iso3, read_columns
from opengidd.drivers.registry import SEXES
from opengidd.files.columns import by_distinct
from opengidd.files.published import converted

_LEVELS = {
    "No Education": "none",
    "Incomplete Primary": "primary",
    "Primary": "primary",
    "Lower Secondary": "secondary",
    "Upper Secondary": "secondary",
    "Post Secondary": "higher",
}
# Children have no attainment; the others divide "Post Secondary" and would count it twice.
_NOT_LEVELS = ("Under 15", "Short Post Secondary", "Bachelor", "Master and higher")


def _first_age(groups: pd.Series) -> pd.Series:
    """'25-29' gives 25, and every group from 80 gives 80."""
    first = by_distinct(groups, lambda names: names.str.extract(r"(\d+)")[0].astype(int))
    return first.clip(upper=AGES[-1])


def read_population(history: Path, projection: Path) -> pd.DataFrame:
    """Mid-year population, medium variant. The files count thousands."""
    numeric = ("country_code", "year", "popf", "popm")
    table = pd.concat([read_columns(path, ("age",), numeric) for path in (history, projection)])
    table = table.assign(country=iso3(table["country_code"]), age=_first_age(table["age"]))
    table = table.rename(columns={"popf": "female", "popm": "male"}).melt(
        ["country", "year", "age"], ["female", "male"], "sex", "population"
    )
    persons = table.groupby(["country", "year", "sex", "age"])["population"].sum(min_count=1)
    return (1000 * persons).round().reset_index()


def read_ssp_population(path: Path) -> pd.DataFrame:
    """KC and Lutz's millions of people, by (country, year) and (sex, age)."""
    table = read_columns(path, ("region", "age", "sex"), ("year", "value"))
    table = table.assign(
        country=table["region"].replace({"ROM": "ROU"}),
        age=_first_age(table["age"]),
        sex=table["sex"].str.lower(),
    )
    people = table.pivot_table("value", ["country", "year"], ["sex", "age"], "sum")
    return people.reindex(columns=pd.MultiIndex.from_product([SEXES, AGES])).fillna(0.0)


def read_education(attainment: Path, base_year: int) -> pd.DataFrame:
    """Shares of each sex and age group at four levels of attainment, without the projections."""
    table = converted(attainment, partial(_attainment, attainment), f"shares-{__version__}")
    return table[table["year"] < max(base_year + STEP, table["year"].min() + 1)]


def _attainment(attainment: Path) -> pd.DataFrame:
    table = read_columns(attainment, ("age", "education", "sex"), ("country_code", "year", "epop"))
    unknown = set(table["education"].unique()) - {*_LEVELS, *_NOT_LEVELS}
    if unknown:
        raise InputError(f"{attainment}: unknown level '{unknown.pop()}'. Use the published file.")
    table = table.assign(
        country=iso3(table["country_code"]),
        age=_first_age(table["age"]),
        sex=table["sex"].str.lower(),
        education=by_distinct(table["education"], lambda names: names.map(_LEVELS)),
    )
    adults = table[table["age"] >= SCHOOL_LEAVING_AGE]
    persons = adults.groupby(["country", "year", "sex", "age", "education"])["epop"].sum().unstack()
    shares = persons.div(persons.sum(axis="columns"), axis="index")
    # In small countries the oldest groups round to nobody; the next younger group stands in.
    shares = shares.groupby(["country", "year", "sex"]).ffill()
    complete = shares.notna().all(axis="columns").groupby(["country", "year"]).transform("all")
    return shares[complete].stack().round(6).rename("share").reset_index()
