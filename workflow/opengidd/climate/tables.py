"""Each scenario's emissions, warming and damages, as tables."""

from collections.abc import Mapping

import pandas as pd

from opengidd.climate.damages import WORST, Damages
from opengidd.climate.read import Climate
from opengidd.climate.warming import Atmosphere, assessed_warming, usual_emissions
from opengidd.core.errors import listing
from opengidd.core.notes import Note, Weighty


def climate_tables(
    regions: pd.DataFrame, scenarios: Mapping[str, Climate]
) -> tuple[pd.DataFrame, pd.DataFrame, list[Note]]:
    """`regions` holds every scenario's projection."""
    climates, damages, notes = {}, {}, []
    for name, (atmosphere, functions, _) in scenarios.items():
        climates[name] = _climate_path(atmosphere, regions[regions["scenario"] == name])
        if functions:
            damages[name], capped = _final_damages(functions, climates[name]["warming"], name)
            notes += capped

    def stacked(parts: dict[str, pd.DataFrame]) -> pd.DataFrame:
        if not parts:
            return pd.DataFrame({"scenario": []})
        return pd.concat(parts, names=["scenario"]).reset_index("scenario")

    return stacked(climates), stacked(damages), notes


def _climate_path(atmosphere: Atmosphere, regions: pd.DataFrame) -> pd.DataFrame:
    """`regions` is a projection's table."""
    years = regions["year"].unique()
    output = atmosphere.output_in(regions)
    return pd.DataFrame(
        {
            "year": years,
            "emissions": atmosphere.emissions(output),
            "warming": atmosphere.warming(output),
            "warming_from": "given path" if atmosphere.path_emissions is None else "emissions",
            "ssp245_emissions": usual_emissions(years),
            "ssp245_warming": assessed_warming("ssp245", years)["mean"].to_numpy(),
        }
    )


def _final_damages(
    damages: Damages, warming: pd.Series, name: str
) -> tuple[pd.DataFrame, list[Note]]:
    """Return each country's damages in the last year, and whose function gave them."""
    paths = damages.by_country(warming.to_numpy())
    change = pd.DataFrame({key: path[-1] for key, path in paths.items()}, damages.origins.index)
    table = pd.DataFrame({"change": change.stack(), "estimate_of": damages.origins.stack()})
    table = table.rename_axis(["country", "channel"]).reset_index()
    capped = change.index[(change <= -WORST).any(axis=1)]
    message = Weighty(f"Under {name}, a damage is limited to {WORST:.0%} in {listing(capped)}.")
    return table, [Note("climate", "", message)] if len(capped) else []
