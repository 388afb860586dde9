"""Project one country's distribution under one scenario."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from opengidd.core.arrays import ratio
from opengidd.cube.layout import START, UNCLASSIFIED, Snapshot
from opengidd.demand.aidads import Aidads
from opengidd.drivers.segments import SEGMENTS, segment_of
from opengidd.linkage.table import FARM_SHARES, Macro
from opengidd.measures.distribution import Distribution
from opengidd.micro.country import Country, Outlook, State, ranked
from opengidd.micro.prepare import Prepared
from opengidd.micro.settings import Assignment
from opengidd.micro.sources import OTHER
from opengidd.micro.steps import STEPS

_CHILD_GAP = 0.25
"""Without households: how far children stand below everyone, in the normal score of the rank. It is
two thirds of the usual gap from people of working age, in the World Bank's profiles."""
_RECONCILED = [("farm", "land"), ("farm", "capital"), ("nonfarm", "capital")]
"""The block and factor of each of `OTHER_SOURCES` but transfers."""


def with_households(
    survey: Prepared,
    macro: Mapping[int, Macro],
    base_mean: float,
    settings: Assignment,
    preferences: Aidads | None = None,
    kind: type[Distribution] = Distribution,
    outlook: Outlook | None = None,
) -> Country:
    """`kind` measures the households: synthetic ones stand for a smooth distribution."""
    base = survey.reweighted(next(iter(macro)))
    start = ranked(base, base_mean / base.mean(), kind)
    return Country(
        start, survey, survey.welfare_type, {}, macro, settings, preferences, outlook or Outlook()
    )


def simulate(country: Country) -> tuple[list[Snapshot], list[dict[str, Any]]]:
    """Run GIDD for each year that is wanted. With households, also check each year's."""
    snapshots, checks, survey = [], [], country.survey
    for year, states in states_by_year(country):
        snapshots.append(_snapshot(states, survey))
        if survey:
            checks.append({"country": survey.country, "year": year} | _check(country, year, states))
    return snapshots, checks


def states_by_year(country: Country) -> Iterator[tuple[int, dict[str, State]]]:
    """Yield the state after each step, in each year that is wanted."""
    outlook = country.outlook
    wanted = outlook.years or list(country.macro)
    last_anchored = [max(outlook.anchors)] if outlook.anchors else []  # later years build on it
    for year in sorted({*wanted, *last_anchored}):
        states = {START: (state := country.start)}
        for name, step in STEPS.items():
            if after := step(country, year, state):
                states[name] = state = after
        if year in wanted:
            yield year, states


def _snapshot(states: Mapping[str, State], survey: Prepared | None) -> Snapshot:
    steps, last = {name: state.people for name, state in states.items()}, [*states.values()][-1]
    people = last.people
    if survey:
        minors = (survey.members.children / survey.members.size)[last.origin]
    else:
        minors = np.exp(-_CHILD_GAP * ndtri(people.midranks.clip(1e-9, 1 - 1e-9)))
    children = type(people)(people.welfare, people.share * minors) if minors.any() else None
    if last.households is None or not (survey and survey.knows_work):
        return Snapshot(steps, {UNCLASSIFIED: people}, children)
    homes = last.households.households
    segment = segment_of(homes.farm, homes.skilled)[last.rows]
    members = {name: np.flatnonzero(segment == s) for s, name in enumerate(SEGMENTS)}
    return Snapshot(
        steps, {name: last.people.of(at) for name, at in members.items() if at.size}, children
    )


def _check(country: Country, year: int, states: Mapping[str, State]) -> dict[str, Any]:
    """Return what the macro model asked for, and what the households give."""
    aged, paid = states["demography"].households, states["wage_gaps"].households
    assert aged is not None and paid is not None
    ratios, earnings = country.wage_ratios(year), paid.workers.mean_earnings
    reached = ratio(earnings, earnings[ratios.reference])
    check: dict[str, Any] = {
        "farm_share_reweighted": aged.workers.farm_share(),
        "farm_share": paid.workers.farm_share(),
    }
    shares = zip(FARM_SHARES, country.farm_shares(year), paid.workers.farm_shares(), strict=True)
    for name, wanted, got in shares:
        check |= {f"{name}_target": wanted, name: got}
    for s, name in enumerate(SEGMENTS):
        check |= {f"ratio_{name}_target": ratios.values[s], f"ratio_{name}": reached[s]}
    return check | {"moved_by_ratio": " ".join(np.array(SEGMENTS)[ratios.by_ratio])}


def with_reconciled_incomes(survey: Prepared, changes: pd.DataFrame) -> Prepared:
    """Scale every household's land and capital income alike, to the reconciled totals."""
    own = changes[changes["country"] == survey.country].set_index(["block", "factor"])
    if own.empty or survey.sources is None or not survey.by_person:
        return survey
    totals = own.loc[_RECONCILED]
    sources = survey.sources.copy()
    sources[:, OTHER] *= [*ratio(totals["reconciled"], totals["survey"].clip(lower=0), 1.0), 1.0]
    homes = survey.surveyed.households
    income = homes.other_income + (sources - survey.sources).sum(1)
    surveyed = replace(survey.surveyed, households=replace(homes, other_income=income))
    return replace(survey, surveyed=surveyed, sources=sources)
