"""Write a fictional world as the files that users have: Stata surveys, HAR files, CSV drivers."""

from dataclasses import replace
from datetime import datetime
from pathlib import Path

import numpy as np
import pandas as pd

from opengidd.accounts.write import write_gtap
from opengidd.example.accounts import FACTORS, generate_database
from opengidd.example.countries import BASE_YEAR, climate_tables, driver_tables, generate_countries
from opengidd.example.settings import ExampleSettings
from opengidd.example.surveys import farm_employment, generate_survey, national_layout
from opengidd.files.export import publish_csv
from opengidd.files.storage import atomic
from opengidd.measures.distribution import Distribution


def write_world(settings: ExampleSettings, folder: Path) -> None:
    """Write `resources/drivers`, `resources/gtap` and `resources/surveys` into a folder."""
    rng = np.random.default_rng(settings.seed)
    countries = generate_countries(rng, settings.countries)
    regions = tuple(dict.fromkeys(country.model_region for country in countries))
    within = np.array([[c.model_region == region for region in regions] for c in countries], float)
    gdp, people, wealth = np.array([(c.gdp, c.people, c.wealth) for c in countries]).T
    data = generate_database(
        rng, regions, gdp @ within, (gdp * wealth) @ within / (gdp @ within), settings.sectors
    )
    data = replace(
        data,
        population=people @ within / 1e6,
        original_regions={c.code.lower(): c.model_region for c in countries},
        year=BASE_YEAR,
    )
    write_gtap(data, folder / "resources" / "gtap")

    farm = data.factor_basic[:, FACTORS.index("Land")].any(0)
    by_activity = data.factor_basic.sum(1)
    blocks = np.column_stack([by_activity @ farm, by_activity @ ~farm])
    part = within * gdp[:, None] / (gdp @ within)
    economy, deciles = [], []
    for country, value_added, own_gdp in zip(
        countries, part @ blocks, part @ data.gdp, strict=True
    ):
        survey = generate_survey(rng, country, settings.households, value_added)
        if country.evidence != "deciles":
            table = national_layout(survey) if country.evidence == "mapped" else survey
            with atomic(folder / "resources" / "surveys" / f"{country.code.lower()}.dta") as draft:
                table.to_stata(
                    draft, write_index=False, version=118, time_stamp=datetime(BASE_YEAR, 1, 1)
                )
        heads = survey[survey["pid"] == 1]
        dollars = heads["welfare"] / 365 / country.exchange_rate / country.price_level
        distribution = Distribution(dollars, heads["weight"] * heads["hsize"])
        key = {"country": country.code, "year": BASE_YEAR}
        deciles.append(
            pd.DataFrame(
                key
                | {
                    "welfare_type": "income" if country.evidence == "income" else "consumption",
                    "mean": round(distribution.mean, 4),
                    "group": np.arange(1, 11),
                    "share": (distribution.bin_means(10) / distribution.mean / 10).round(6),
                }
            )
        )
        economy.append(
            key
            | {
                "gdp_usd": round(own_gdp * 1e6),
                "exchange_rate": country.exchange_rate,
                "farm_share": round(value_added[0] / own_gdp, 6),
                "farm_employment_share": round(farm_employment(value_added), 6),
            }
        )
    drivers = driver_tables(countries)
    drivers |= {"economy": pd.DataFrame(economy), "distributions": pd.concat(deciles)}
    drivers |= climate_tables(countries)
    for name, table in drivers.items():
        publish_csv(table, folder / "resources" / "drivers" / f"{name}.csv")
