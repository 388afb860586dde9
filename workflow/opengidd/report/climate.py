"""Each scenario's emissions, warming and damages, as tables."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from opengidd.climate.damages import CHANNELS, WORST, Damages
from opengidd.climate.settings import PATHWAYS, ClimateSettings
from opengidd.climate.warming import Atmosphere, cumulative_warming
from opengidd.core.arrays import Floats
from opengidd.core.errors import listing
from opengidd.core.notes import Note
from opengidd.drivers.regions import RegionPaths
from opengidd.sources.climate import load_atmosphere, load_climate, read_pathway


def climate_tables(
    regions: Mapping[str, pd.DataFrame],
    settings: Mapping[str, ClimateSettings],
    damaged: Sequence[str],
    files: Mapping[str, Path],
    countries: pd.DataFrame,
    paths: RegionPaths,
) -> tuple[pd.DataFrame, pd.DataFrame, list[Note]]:
    """`regions` holds each scenario's projection, and `files` the paths of the files named."""
    usual = files.get(PATHWAYS["ssp245"])
    pathway = read_pathway(usual, paths.years) if usual else None
    climates, damages, notes = {}, {}, []
    for name, table in regions.items():
        own = {key: files[file] for key, file in settings[name].files.items() if file in files}
        names = tuple(table["region"].unique())
        atmosphere, remarks = load_atmosphere(settings[name], own, paths, names)
        climates[name] = _climate_path(atmosphere, table, pathway)
        if name in damaged:
            functions = load_climate(settings[name], own, countries, paths, names)[0].damages
            damages[name], capped = _final_damages(functions, climates[name]["warming"], name)
            remarks += capped
        notes += remarks

    def stacked(parts: dict[str, pd.DataFrame]) -> pd.DataFrame:
        if not parts:
            return pd.DataFrame({"scenario": []})
        return pd.concat(parts, names=["scenario"]).reset_index("scenario")

    return stacked(climates), stacked(damages), notes


def _climate_path(
    atmosphere: Atmosphere, regions: pd.DataFrame, pathway: Floats | None
) -> pd.DataFrame:
    """`regions` is a projection's table. `pathway` is SSP2-4.5's emissions, to compare with."""
    years = regions["year"].unique()
    output = regions["output"].to_numpy().reshape(len(years), -1)
    table = pd.DataFrame(
        {
            "year": years,
            "emissions": atmosphere.emissions(output),
            "warming": atmosphere.warming(output)[: len(years)],
            "warming_from": "emissions" if atmosphere.given is None else "given path",
        }
    )
    if pathway is not None:
        table["ssp245_emissions"] = pathway
        table["ssp245_warming"] = cumulative_warming(pathway, atmosphere.start, atmosphere.response)
    return table


def _final_damages(
    damages: Damages, warming: pd.Series, name: str
) -> tuple[pd.DataFrame, list[Note]]:
    """Return each country's damages in the last year, and whose function gave them."""
    change = damages.by_country(warming.iloc[-1], warming.iloc[0])
    countries = damages.origins.index
    table = pd.DataFrame(
        {
            "country": np.repeat(countries, len(CHANNELS)),
            "channel": np.tile(CHANNELS, len(countries)),
            "change": change.ravel(),
            "estimate_of": damages.origins.to_numpy().ravel(),
        }
    )
    capped = countries[(change <= -WORST).any(1)]
    message = f"Under {name}, a damage is limited to {WORST:.0%} in {listing(capped)}."
    return table[table["estimate_of"] != ""], [Note("climate", "", message)] * bool(len(capped))
