"""Country codes and the table of countries."""

from pathlib import Path
from zlib import crc32

import pandas as pd

from opengidd.core.country_codes import KOSOVO
from opengidd.core.version import __version__
from opengidd.files.columns import labels, numbers
from opengidd.files.project import PROJECT
from opengidd.files.published import converted
from opengidd.files.reader.read import read_table
from opengidd.files.reading import Reading

_LENDING = ("IDA", "Blend", "IBRD")


def read_columns(path: Path, text: tuple[str, ...], numeric: tuple[str, ...]) -> pd.DataFrame:
    """Read just these columns of a publisher's file, or of its first sheet."""

    def parse() -> pd.DataFrame:
        table = read_table(path, Reading(sheet=1), text + numeric)
        return pd.DataFrame(
            {name: labels(table[name]) for name in text}
            | {name: numbers(table[name], path) for name in numeric}
        )

    return converted(path, parse, f"{crc32(repr((__version__, text, numeric)).encode()):x}")


def iso3(un_codes: pd.Series) -> pd.Series:
    """Convert UN numeric codes. Regions and other aggregates have no ISO code and give NaN.

    The World Bank counts Guernsey and Jersey as one.
    """
    import pycountry

    known = {int(country.numeric): country.alpha_3 for country in pycountry.countries}
    return un_codes.map(known | {412: KOSOVO, 831: "CHI", 832: "CHI"})


def read_countries(classes: Path, gtap_regions: Path, base_year: int) -> pd.DataFrame:
    """World Bank economies and regions, with the GTAP regions that hold each, newest first.

    The income group is that of the year nearest the base year. The other groups are the latest.
    """
    group = "incgroup_historical"
    text = ("code", "economy", "region", group, "incgroup_current", "ida_current", "fcv_current")
    table = read_columns(classes, text, ("year_data",))
    known = table.dropna(subset=group)
    nearest = known.loc[(known["year_data"] - base_year).abs().groupby(known["code"]).idxmin()]
    table = table.sort_values("year_data").drop_duplicates("code", keep="last")
    gtap = read_columns(gtap_regions, ("reg_iso3", "reg_gtap_code"), ())
    current = gtap.replace({"XKS": KOSOVO}).set_index("reg_iso3")["reg_gtap_code"].str.lower()
    older = read_table(PROJECT / "resources" / "gtap_older_regions.csv").set_index("country")
    codes = (
        table["code"].map(current).fillna("") + " " + table["code"].map(older["codes"]).fillna("")
    )
    return pd.DataFrame(
        {
            "country": table["code"],
            "name": table["economy"],
            "region": table["region"],
            "gtap_codes": codes.str.strip(),
            "income_group": table["code"].map(nearest.set_index("code")[group]),
            "current_income_group": table["incgroup_current"],
            "lending_group": table["ida_current"].where(table["ida_current"].isin(_LENDING)),
            "fragility": table["fcv_current"].map({"Yes": "Fragile", "No": "Not fragile"}),
        }
    ).sort_values("country")
