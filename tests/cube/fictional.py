"""A small fictional world of households, and the cube that is measured from them."""

import json

import numpy as np
import pandas as pd

import opengidd.cube.storage  # noqa: F401 - it gives every cube its `gidd`
from opengidd.cube.assemble import assemble
from opengidd.cube.layout import SEGMENTS, Measuring, Snapshot, measure_country
from opengidd.cube.parts import Part, by_year_and_country
from opengidd.measures.distribution import Distribution

YEARS, LINES, FLOOR = (2020, 2050), (3.0, 8.3), 0.1
STEPS = ("base_year", "demography", "migration", "wage_gaps", "growth", "prices")
COUNTRIES = pd.DataFrame(
    {
        "name": ["Aland", "<b>x</b>", "=1+1", "Dland"],
        "region": ["South", "South", "North", "</script><i>y</i>"],
    },
    index=["XAA", "XAB", "XAC", "XAD"],
)


def households(seed, country, year, shock, zeros, poorest):
    """Return welfare after each step, people and segments. Tails are Pareto, weights uneven."""
    random, count = np.random.default_rng([seed, country]), 3000
    segment = random.choice(4, count, p=[0.35, 0.35, 0.05, 0.25])
    if country == 2:
        segment |= 1  # no one farms
    welfare = np.exp(random.normal(0.7 * country + 0.3 * segment, random.uniform(0.4, 0.8)))
    welfare *= 1 + random.pareto(2.2, count)
    welfare[: zeros * (country == 1)] = poorest
    people = random.lognormal(0, 0.6, count) * random.uniform(2e3, 2e4)
    steps = [Distribution(welfare, people)]
    later = year > YEARS[0]
    people = people * (1 + later * (0.8 - 0.3 * country + 0.1 * segment))
    for step in STEPS[1:]:
        factor = {
            "migration": 1 + 0.2 * (random.random(count) < 0.1),
            "wage_gaps": 1 + 0.1 * segment,
            "growth": (2.2 - 0.3 * country) * (1 - shock * (1 + (segment % 2 == 0))),
            "prices": 1 - 0.03 / (1 + welfare),
        }.get(step, 1)
        welfare = welfare * factor**later
        steps.append(Distribution(welfare, people))
    steps = dict(zip(STEPS, steps, strict=True))
    if country == 3:
        return Snapshot(steps, {"unclassified": steps["prices"]})
    parts = {
        SEGMENTS[s]: Distribution(welfare[segment == s], people[segment == s]) for s in set(segment)
    }
    return Snapshot(steps, parts)


def fictional_world(seed=0, shocks=None, zeros=0, baselines=None, poorest=0):
    """Return the cube, and the households by scenario, year and country."""
    shocks = shocks or {"baseline": 0.0, "drought": 0.05}
    snapshots = {
        (scenario, year, code): households(seed, n, year, shock, zeros, poorest)
        for scenario, shock in shocks.items()
        for year in YEARS
        for n, code in enumerate(COUNTRIES.index)
    }
    about = COUNTRIES.rename(columns={"name": "country_name"})
    about = about.assign(
        evidence=["survey"] * 3 + ["grouped"], welfare_type="income", survey_year=2019
    )
    parts = {}
    for scenario in shocks:
        own = [[snapshots[scenario, year, code] for year in YEARS] for code in COUNTRIES.index]
        values = by_year_and_country([measure_country(each, LINES, FLOOR) for each in own])
        parts[scenario] = Part(about, list(STEPS), values)
    run = Measuring(list(YEARS), list(LINES), FLOOR, YEARS[0])
    cube = assemble(parts, baselines or dict.fromkeys(shocks, "baseline"), run)
    config = {"years": {"base": YEARS[0]}, "microsimulation": {"log_floor": FLOOR}}
    return cube.assign_attrs(config=json.dumps(config), credits="A fictional world"), snapshots
