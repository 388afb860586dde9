"""Poverty by earnings stratum: each survey's parameters, and every scenario's effect."""

from collections.abc import Mapping

import pandas as pd

from opengidd.files.har import write_har
from opengidd.micro.strata.export import har_headers
from opengidd.micro.strata.parameters import country_strata
from opengidd.micro.strata.settings import StrataSettings
from opengidd.micro.strata.tables import (
    change_table,
    earnings_table,
    parameter_table,
    summary_table,
)
from opengidd.pipeline.stages.demand import Tastes
from opengidd.pipeline.stages.surveys import Surveyed
from opengidd.pipeline.work import Handle, Result, Work


def tabulate_strata(
    work: Work,
    surveys: Mapping[str, Handle[Surveyed]],
    fallbacks: Mapping[str, str],
    settings: StrataSettings,
    lines: list[float],
    tastes: Tastes,
    linkage: Mapping[str, pd.DataFrame],
    baselines: Mapping[str, str],
    years: list[int],
) -> Result:
    """Measure poverty by earnings stratum."""
    work.say("Measuring poverty by stratum")
    countries, notes = [], []
    for country in (country for country in surveys if country not in fallbacks):
        own = surveys[country].load()
        assert own.survey is not None and own.households is not None
        prepared, mean = own.households
        people = prepared.reweighted(min(prepared.weights)).households.people
        found, remarks = country_strata(own.survey, own.incomes, people, mean, lines, settings)
        countries += [found] if found else []
        notes += remarks
    demand, preferences = tastes.tables["demand"], tastes.by_country
    linkage = {n: t[t["year"].isin(years)] for n, t in linkage.items()}
    parameters, undefined = parameter_table(countries, preferences)
    earnings = earnings_table(countries)
    demand = demand[demand["country"].isin(parameters["country"])]
    changes, large = change_table(countries, linkage, preferences, baselines)
    write_har(har_headers(parameters, earnings, demand), work.folder / "tables" / "strata.har")
    tables = {"strata": parameters, "strata_earnings": earnings, "strata_demand": demand}
    tables |= {"strata_changes": changes, "strata_summary": summary_table(changes)}
    return Result(notes=notes + undefined + large, tables=tables)
