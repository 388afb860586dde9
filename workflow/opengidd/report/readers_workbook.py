"""The few sheets of a workbook that is sent to a colleague, with titles and units."""

from collections.abc import Mapping

import pandas as pd

from opengidd.cube.reading import Reader
from opengidd.report.workbook import MOST_ROWS, Sheet

Columns = Mapping[str, tuple[str, str | None]]
"""Each column's heading and number format."""
_PLACE: Columns = {
    "scenario": ("Scenario", None),
    "place": ("Place", None),
    "area": ("Code", None),
    "evidence": ("Evidence", None),
    "year": ("Year", None),
}
_LINE: Columns = {"line": ("Poverty line (PPP $ a day)", "amount")}
_RANGE = "The range holds 80 percent of the draws."


def readers_sheets(reader: Reader, tables: Mapping[str, pd.DataFrame]) -> dict[str, Sheet]:
    def sheet(table: pd.DataFrame, title: str, note: str, columns: Columns) -> Sheet:
        if "area" in table:
            table = table.assign(place=table["area"].map(reader.names).fillna(table["area"]))
            table = table.assign(area=table["area"].where(table["area"].isin(reader.countries)))
        if "scenario" in table:
            table = table.assign(scenario=table["scenario"].map(reader.titles))
        if len(table) > MOST_ROWS - 2:
            note += " The sheet is full; the CSV files have the other rows."
        own = {name: each for name, each in columns.items() if name in table}
        headings = {name: heading for name, (heading, _) in own.items()}
        formats = {heading: form for heading, form in own.values() if form}
        table = table[list(own)].head(MOST_ROWS - 2).round(6).rename(columns=headings)
        return Sheet(table, (title, note), formats)

    def both(name: str) -> pd.DataFrame:
        table = pd.concat([tables[f"{name}_by_country"], tables[name]]).drop_duplicates(
            tables[name].columns.intersection(["scenario", "year", "area", "line"])
        )
        return table.sort_values(
            "area", key=lambda area: area.isin(reader.countries), kind="stable"
        )

    indicators = tables["indicators"]
    keys = ["scenario", "area", "evidence", "year"]
    effects = both("impacts")
    sheets = {
        "Poverty": sheet(
            _side_by_side(indicators.dropna(subset="line"), [*keys, "line"]),
            "Poverty, at each line",
            f"Children are those under 18. {_RANGE if 'low' in indicators else ''}",
            {
                **_PLACE,
                **_LINE,
                "headcount": ("Poverty rate (% of people)", "percent"),
                "headcount_low": ("Low end of its range (%)", "percent"),
                "headcount_high": ("High end of its range (%)", "percent"),
                "poor": ("Poor (people)", "count"),
                "child_poverty": ("Child poverty rate (% of children)", "percent"),
                "poor_children": ("Poor children (people)", "count"),
            },
        ),
        "Effects": sheet(
            effects.assign(headcount_change=100 * effects["headcount_change"]),
            "What each scenario does",
            "Each is set against its own baseline, in the same year.",
            {
                **_PLACE,
                **_LINE,
                "pushed_into_poverty": ("More poor (people)", "change"),
                "headcount_change": ("Poverty rate (percentage points)", "points"),
                "mean_welfare_relative_change": ("Mean welfare (% change)", "percent"),
                "gini_change": ("Gini (change, of 0 to 1)", "index"),
            },
        ),
        "Prosperity": sheet(
            _side_by_side(indicators[indicators["line"].isna()], keys),
            "The World Bank's other indicators",
            "The prosperity gap is the mean factor by which incomes must grow to reach $28 a day.",
            {
                **_PLACE,
                "societal_poverty": ("Societal poverty (% of people)", "percent"),
                "prosperity_gap": ("Prosperity gap (times)", "amount"),
                "shared_prosperity_premium": ("Shared prosperity premium (% a year)", "percent"),
                "highly_unequal_economies": ("Economies with a Gini over 0.40", "count"),
            },
        ),
        "Inequality": sheet(
            both("inequality"),
            "Welfare and inequality",
            "Welfare is income or consumption, whichever the country's surveys measure.",
            {
                **_PLACE,
                "mean_welfare": ("Mean (PPP $ a person a day)", "amount"),
                "median_welfare": ("Median (PPP $ a person a day)", "amount"),
                "gini": ("Gini (0 to 1)", "index"),
                "bottom_40_share": ("Poorest 40% (% of welfare)", "percent"),
                "top_10_share": ("Richest 10% (% of welfare)", "percent"),
            },
        ),
    }
    if "national_poverty" in tables:
        sheets["National lines"] = sheet(
            tables["national_poverty"].rename(columns={"country": "area"}),
            "Poverty at national lines",
            "The standard error is the survey's sampling error. It is not a range for the "
            "projection.",
            {
                **_PLACE,
                "group": ("Group", None),
                "headcount": ("Poverty rate (%)", "percent"),
                "standard_error": ("Standard error (%)", "percent"),
                "few_households": ("Under 100 households", None),
            },
        )
    sheets["Notes"] = sheet(
        tables["notes"],
        "What was dropped, filled or approximated",
        "Those of high weight could change a number that you quote.",
        {"weight": ("Weight", None), "message": ("Note", None), "subject": ("Concerns", None)},
    )
    sheets = {name: each for name, each in sheets.items() if len(each.table)}
    listed = [(name, each.above[0]) for name, each in sheets.items()]
    listed += [("Source", credit) for credit in reader.cube.attrs["credits"].splitlines()]
    above = (
        f"Poverty and inequality, {reader.years[0]} to {reader.years[-1]}",
        f"Projections by OpenGIDD {reader.cube.attrs['opengidd_version']}. They follow from each "
        "scenario's assumptions, and are not forecasts. PPP is purchasing power parity.",
    )
    return {"About": Sheet(pd.DataFrame(listed, columns=["Sheet", "Holds"]), above)} | sheets


def _side_by_side(indicators: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """Give each measure a column. All have their rows in the same order."""
    parts = dict(iter(indicators.groupby("measure", sort=False)))
    table = next(iter(parts.values()))[keys].reset_index(drop=True)
    for measure, rows in parts.items():
        for column, suffix in (("value", ""), ("low", "_low"), ("high", "_high")):
            if column in rows:
                table[measure + suffix] = rows[column].to_numpy()
    return table
