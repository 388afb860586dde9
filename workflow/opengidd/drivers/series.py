"""What a publisher's series measures, and in which unit, as its name and code say."""

import re

import pandas as pd

from opengidd.core.errors import InputError, listing
from opengidd.drivers.registry import DRIVERS
from opengidd.files.columns import labels, numbers
from opengidd.files.reader.contents import Contents

NAMES = ("series code", "indicator code", "weo subject code", "variable", "indicator", "series")
"""The first of these that a table has identifies its series."""
_LONG_NAMES = (
    "series name",
    "indicator name",
    "indicator_label",
    "subject descriptor",
    "series_code",
)
DESCRIPTIONS = (*NAMES, *_LONG_NAMES, "unit", "units", "scale")
_SCALES = {"thousand": 1e3, "million": 1e6, "billion": 1e9}
_UNSCALED = 1e5
"""The IMF's portal gives one observation a row in whole units, but still names a scale."""
_ECONOMY = {
    "gdp_usd": r"ny\.gdp\.mktp\.cd\b|\bngdpd\b|^gdp \(current us\$"
    r"|gross domestic product(?: \(gdp\))?, current prices\W+u\.?s\.? dollar",
    "exchange_rate": r"pa\.nus\.fcrf|official exchange rate",
    "farm_share": r"nv\.agr\.totl\.zs|agriculture.*value added \(% of gdp",
    "farm_employment_share": r"sl\.agr\.empl\.zs|employment in agriculture \(% of total",
}
_NOT_REAL_PER_HEAD = {
    "a growth rate or a percentage": r"growth|percent|%|\.zg\b|_rpch\b",
    "in current prices": r"current|nominal|\.c[dn]\b|\b(?:ngdpd?pc|ppppc)\b",
    "not per head": r"^(?!.*(?:capita|head|person|pcap|pc\b)).*(?:gdp|gross domestic)",
    "per worker or per hour": r"employed|worker|per hour|\.em\.",
    "a count of people": r"^(?!.*(?:gdp|gross domestic)).*(?:population|sp\.pop)",
}


def describe(table: pd.DataFrame) -> pd.Series:
    """Return all that each row says about its series, in one text."""
    text = pd.Series("", table.index, dtype="string")
    for title in DESCRIPTIONS:
        if title in table:
            text += (labels(table[title]) + "; ").fillna("")
    dotted = text.str.removesuffix("; ").astype("category")  # Data360 writes WB_WDI_NY_GDP_MKTP_CD
    return dotted.map(
        lambda own: re.sub(r"\bWB_WDI_(\w+)", lambda code: code[1].replace("_", "."), own)
    ).astype("string")


def real_per_head(text: pd.Series) -> pd.Series:
    text = text.str.lower()
    return text.str.contains("gdp|gross") & ~text.str.contains(
        "|".join(_NOT_REAL_PER_HEAD.values())
    )


def interpret(name: str, rows: pd.DataFrame, file: Contents) -> pd.DataFrame:
    """Add each row's `series`. Where a driver is made of several, keep those and convert them."""
    said = rows.get("label", describe(file.labelled()).astype("category").reindex(rows.index))
    rows = rows.assign(series=said)
    if name not in ("economy", "population"):
        return rows
    names = list(said.unique())
    text = pd.Series(names, index=names, dtype=str).str.lower()
    scale = text.str.extract(f"({'|'.join(_SCALES)})", expand=False).map(_SCALES).astype(float)
    if (
        "obs_value" in file.frame
        and scale.notna().any()
        and rows["value"][said.isin(scale.dropna().index)].median() > _UNSCALED
    ):
        file.remark("its values are whole units, whatever the scale says.")
        scale[:] = 1
    found = pd.DataFrame(index=text.index)
    if name == "economy":
        found["column"] = None
        for column, pattern in _ECONOMY.items():
            found.loc[text.str.contains(pattern).to_numpy(bool), "column"] = column
        scale[found["column"].isin(["farm_share", "farm_employment_share"])] = 0.01
        wanted = "GDP in current dollars, an exchange rate, or farming's share of GDP or of work"
    else:
        if not {"sex", "age"} <= set(rows):
            found["sex"] = text.str.extract(r"\b(female|male)\b", expand=False)
            ages = text.str.extract(r"\baged?s? (\d+)(?:-(\d+)|\+| and above)").astype(float)
            five_years = (ages[1] - ages[0] == 4) | (ages[1].isna() & (ages[0] >= 80))
            found["age"] = ages[0].where(five_years & ~text.str.contains("%|education"))
        wanted = "people by sex and five-year age group"
    unused = list(found.index[found.isna().any(axis="columns")])
    if len(unused) == len(found):
        raise InputError(
            f"{file.source}: no series in it is named as {wanted}. Download those, or give the "
            f"columns {listing(DRIVERS[name].columns)}."
        )
    if unused:
        file.remark(f"these series are not used: {listing(unused, 5)}.")
    rows = rows.assign(value=rows["value"] * said.astype(object).map(scale.fillna(1)).astype(float))
    rows = rows.assign(**{title: said.astype(object).map(found[title]) for title in found})
    return rows[~said.isin(unused)]


def finish(name: str, rows: pd.DataFrame, file: Contents) -> pd.DataFrame:
    """Give rows of one scenario the driver's columns."""
    schema, keys = DRIVERS[name].columns, DRIVERS[name].keys
    if name == "gdp":
        for text in rows["series"].unique():
            for fault, pattern in _NOT_REAL_PER_HEAD.items():
                if re.search(pattern, text.lower()):
                    raise InputError(
                        f"{file.source}: the series '{text}' is {fault}. Give GDP per head in "
                        "constant prices, such as the World Bank's NY.GDP.PCAP.KD, the IMF's "
                        "NGDPRPC or the SSP database's 'GDP|PPP [per capita]'."
                    )
            if "label" in rows or not set(NAMES + _LONG_NAMES).isdisjoint(file.frame):
                _require_gdp(text, file)
    if name == "economy" and not rows.duplicated([*keys, "column"]).any():
        wide = rows.pivot(index=keys, columns="column", values="value")
        row = rows.reset_index(names="row").groupby(keys)["row"].first()
        return wide.reindex(columns=list(_ECONOMY)).join(row).reset_index().set_index("row")
    if name == "population":
        first = labels(rows["age"]).str.replace(r"(?<=\d)(-\d+|\+)$", "", regex=True)
        rows = rows.assign(age=numbers(first, file.source))
        if not rows.duplicated(keys).any():  # single years of age are added up
            rows = rows.assign(age=rows["age"] // 5 * 5).reset_index(names="row")
            groups = rows.groupby(keys, dropna=False, as_index=False)
            rows = groups.agg({"row": "first", "value": "sum"}).set_index("row")
    return rows.rename(columns={"value": list(schema)[-1]})


def _require_gdp(text: str, file: Contents) -> None:
    """A publisher's code says what a series is. A user's own name for it may not."""
    if re.search(r"gdp|gross domestic", text.lower()):
        return
    message = f"{file.source}: the series '{text}' is not named as GDP per head"
    if re.search(r"\b[A-Z]{2}\.[A-Z]{3}\.", text.upper()) or "subject descriptor" in file.frame:
        raise InputError(
            f"{message}. Download the World Bank's NY.GDP.PCAP.KD, or the IMF's NGDPRPC."
        )
    file.remarks.append(f"{message}, but is used as that.")
