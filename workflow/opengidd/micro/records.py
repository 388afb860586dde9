"""A country's simulated households, as a table with a row for each household of its survey."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from opengidd.cube.layout import UNCLASSIFIED
from opengidd.drivers.segments import SEGMENTS, segment_of
from opengidd.micro.by_source import grown
from opengidd.micro.country import Country, State
from opengidd.micro.steps import by_sector, income_growth


def household_table(country: Country, year: int, states: Mapping[str, State]) -> pd.DataFrame:
    """The index is the survey's row. A household that migration split in two is joined again, with
    the mean of its parts' amounts and the segment of the larger."""
    survey, last, moved = country.survey, [*states.values()][-1], states["migration"].households
    assert survey is not None and last.households is not None and moved is not None
    people, homes = last.people, last.households.households
    budgets = country.budget_shares(last)
    if budgets is None:
        budgets = np.full((len(people.welfare), 2), np.nan)
        if country.preferences:
            spent = np.maximum(people.welfare, 0.01)
            budgets[:, 0] = country.preferences.budget_shares(1.0, spent)[:, 0]
        budgets[:, 1] = country.macro[year].energy_share or np.nan
    if country.then.forecast is None:
        _, transfers = grown(
            survey, country.base, moved, income_growth(country, year), country.receipts
        )
    else:
        _, transfers = by_sector(country, year)
    amounts = pd.DataFrame(
        {
            "welfare": people.welfare,
            "food_share": budgets[:, 0],
            "energy_share": budgets[:, 1],
            "transfer_share": transfers[last.rows],
        },
        last.origin,
    )
    persons = pd.Series(people.share * people.population, last.origin)
    total = persons.groupby(level=0).sum()
    table = amounts.mul(persons / total[last.origin], axis=0).groupby(level=0).sum(min_count=1)
    segment = pd.Series(
        np.array(SEGMENTS)[segment_of(homes.farm, homes.skilled)[last.rows]], last.origin
    )
    size = survey.members.size[table.index]
    first = {
        "weight": total / size,
        "size": size,
        "children": survey.members.children[table.index],
        "segment": segment.iloc[np.argsort(persons.to_numpy())].groupby(level=0).last()
        if survey.knows_work
        else UNCLASSIFIED,
    }
    return pd.DataFrame(first).join(table)
