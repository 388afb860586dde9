"""Build report.html: one file, which needs no network."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd
from jinja2 import Environment, StrictUndefined

from opengidd.cube.reading import WORLD, Reader
from opengidd.report.bounds import middle_class
from opengidd.report.chart_data import Cells, chart_data
from opengidd.report.trust import country_remarks, trust_blocks

_ASSETS = Path(__file__).with_name("assets")


def render_page(
    reader: Reader, cells: list[Cells], tables: Mapping[str, pd.DataFrame], fictional: bool
) -> str:
    """`tables` holds the run's own tables and those of `analysis_tables`."""
    data = chart_data(reader, cells, tables.get("climate"))
    data["remarks"] = country_remarks(reader, tables)
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    return environment.from_string(_asset("page.html")).render(
        data=data,
        fictional=fictional,
        bounds=middle_class(reader),
        countries=len(reader.countries),
        scenarios=_scenarios(reader, tables),
        trust=trust_blocks(reader, tables),
        credits=reader.cube.attrs.get("credits", "").splitlines(),
        version=reader.cube.attrs.get("opengidd_version", ""),
        style=_asset("page.css"),
        script=_asset("charts.js") + _asset("page.js"),
    )


def _asset(name: str) -> str:
    return (_ASSETS / name).read_text(encoding="utf-8")


def _scenarios(reader: Reader, tables: Mapping[str, pd.DataFrame]) -> list[dict[str, object]]:
    """The world in the last year at the first line, which reads even where scripts cannot run."""
    table = tables["poverty"].merge(tables["inequality"], on=["scenario", "year", "area"])
    table = table[
        (table["area"] == WORLD)
        & (table["year"] == reader.years[-1])
        & (table["line"] == reader.labels("line")[0])
    ]
    baselines = table["scenario"].map(reader.baselines)
    more = table["poor"] - baselines.map(table.set_index("scenario")["poor"])
    return list(table.assign(baseline=baselines, more=more).to_dict("records"))
