"""Build report.html: one file, which needs no network."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd
from jinja2 import Environment, StrictUndefined

from opengidd.cube import digits
from opengidd.cube.classes import Bounds
from opengidd.cube.digits import with_range, world_ranges
from opengidd.cube.reading import Reader
from opengidd.report.chart_data import Cells, chart_data
from opengidd.report.climate import climate_labels
from opengidd.report.economy_data import economy_data
from opengidd.report.pass_through import gini_remark
from opengidd.report.range_data import range_data
from opengidd.report.trust import country_remarks, trust_blocks

_ASSETS = Path(__file__).with_name("assets")
_SCRIPTS = "numbers data figure save charts bars headline fans map parts answers page"


def render_page(
    reader: Reader,
    cells: list[Cells],
    tables: Mapping[str, pd.DataFrame],
    bounds: Bounds,
    backdrop: Mapping[str, Any],
    region_of: pd.Series | None,
) -> str:
    """`tables` are all the run's. Of the cube, `reader` needs only the labels."""
    data = chart_data(reader, cells, tables.get("climate")) | range_data(reader, tables)
    data |= {**backdrop, "economy": economy_data(reader, tables, region_of)}
    if not reader.whole_world:  # the Bank's series of the world and its regions are not the study's
        data["history"] = {
            code: own for code, own in data.get("history", {}).items() if code in reader.countries
        }
    data["climates"] = climate_labels(tables.get("climate_comparison"))
    data["remarks"] = country_remarks(reader, tables)
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    return environment.from_string(_asset("page.html")).render(
        data=data,
        fictional=reader.fictional,
        bounds=bounds,
        countries=len(reader.countries),
        whole=data["areas"][0]["name"],
        national=_national(reader, tables),
        scenarios=_scenarios(reader, tables),
        gini_remark=gini_remark(reader, tables["inequality"]),
        trust=trust_blocks(reader, tables),
        credits=reader.cube.attrs.get("credits", "").splitlines(),
        version=reader.cube.attrs.get("opengidd_version", ""),
        style=_asset("page.css"),
        script="".join(_asset(f"{name}.js") for name in _SCRIPTS.split()),
    )


def _asset(name: str) -> str:
    return (_ASSETS / name).read_text(encoding="utf-8")


def _national(reader: Reader, tables: Mapping[str, pd.DataFrame]) -> dict[str, list[list[str]]]:
    """Return each country's poverty at its own line, by scenario and year."""
    if (table := tables.get("national_poverty")) is None:
        return {}
    return {
        country: [
            [reader.titles[name], *(f"{rate:.1%}" for rate in own["headcount"])]
            for name, own in rows.groupby("scenario", sort=False)
        ]
        for country, rows in table[table["group"] == "all"].groupby("country")
    }


def _scenarios(reader: Reader, tables: Mapping[str, pd.DataFrame]) -> list[list[str]]:
    """The world in the last year at the first line, which reads even where scripts cannot run."""
    year, line = reader.years[-1], reader.labels("line")[0]
    world, ranges = tables["world"], world_ranges(tables.get("uncertainty"))
    table = world[(world["year"] == year) & (world["line"] == line)].set_index("scenario")
    usual = table.index.map(reader.baselines).map(table["poor"])
    table["pushed_into_poverty"] = table["poor"] - usual.to_numpy()

    def cell(name: str, measure: str, form: digits.Form, at: float | None = line) -> str:
        draws, beside = ranges.get((name, year, measure, at)), table[measure].tolist()
        return with_range(table[measure][name], draws, form, beside, median=True)

    return [
        [
            reader.titles[name],
            cell(name, "headcount", digits.PERCENT),
            cell(name, "poor", digits.MILLIONS),
            "" if name == baseline else cell(name, "pushed_into_poverty", digits.MORE_MILLIONS),
            cell(name, "gini", digits.INDEX, None),
        ]
        for name, baseline in reader.baselines.items()
    ]
