"""Draw the ranges around one scenario."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np
import pandas as pd

from opengidd.climate.estimates import read_bootstrap
from opengidd.core.arrays import Floats
from opengidd.cube.layout import Measuring
from opengidd.cube.measures import MEASURES
from opengidd.cube.parts import Part
from opengidd.cube.pool import pooled_gini
from opengidd.cube.ranges import Ranges
from opengidd.pipeline.stages.bundles import DrawnClimate, PastErrors
from opengidd.pipeline.work import Made, Work
from opengidd.uncertainty.climate import Direct, climate_shocks, direct_effects
from opengidd.uncertainty.draws import Dice, Exposure, draw_shocks
from opengidd.uncertainty.errors import RICH, Errors
from opengidd.uncertainty.ranges import year_ranges
from opengidd.uncertainty.response import Distributions
from opengidd.uncertainty.settings import UncertaintySettings


def draw_ranges(
    work: Work,
    settings: UncertaintySettings,
    scenario: tuple[str, Part],
    baseline: tuple[Part, Ranges] | None,
    past: PastErrors,
    climate: DrawnClimate,
    run: Measuring,
    groups: Mapping[str, list[str]],
) -> Made[Ranges]:
    """Draw the ranges around a scenario, given its name and its part of the cube."""
    name, own = scenario
    work.say(f"Drawing the ranges of {name}")
    usual = baseline[0] if baseline else None
    part, countries, shared = own.after(usual), own.countries, len(run.years) - own.years
    codes, regions = countries.index.tolist(), countries["region"].tolist()
    rich = (usual or part).final("mean_welfare")[0] > RICH
    imputed = countries["evidence"].eq("imputed").to_numpy()
    rates = countries["welfare_type"].map(dict(past.pass_through)).to_numpy(float)
    direct: Sequence[Direct | None] = [None] * len(run.years)
    if climate.warmed:
        coefficients = read_bootstrap(climate.bootstrap) if climate.bootstrap else None
        direct = direct_effects(*climate.warmed, coefficients, codes, run.years)
    by_region = {region: list(rows.index) for region, rows in countries.groupby("region")}
    groups = {"World": codes, **by_region, **groups}
    members = np.array([np.isin(codes, each) for each in groups.values()], float)
    tasks = []
    for t, year in list(enumerate(run.years))[shared:]:
        latest = countries["survey_year"].items()
        nearest = [past.survey_years.get(code, {}).get(year, last) for code, last in latest]
        apart, ahead = np.abs(year - np.array(nearest)), year - past.growth_known_until
        exposure = Exposure(codes, regions, rich, imputed, rates, apart, ahead)
        pair = (distributions(part, t, run), distributions(usual, t, run) if usual else None)
        known = (*pair, direct[t], climate.alone, members)
        tasks.append(partial(_draw, settings, past.errors or Errors(), exposure, *known))
    done = work.workers.run(tasks)
    values = {key: np.array([year[key] for year in done]) for key in done[0]}
    if baseline:
        values = {k: np.concatenate([baseline[1].values[k][:shared], v]) for k, v in values.items()}
    areas = ["World", *sorted(set(regions)), *codes]
    ranges = Ranges(values, run.years, areas, run.lines, settings.targets)
    indicators = _indicator_table(values["indicators"], [*groups, *codes], run)
    indicators["scenario"] = name
    found = ranges.tables(name, baseline is None, len(codes)) | {"indicator_ranges": indicators}
    return Made(ranges, tables=found)


def _indicator_table(ends: Floats, areas: list[str], run: Measuring) -> pd.DataFrame:
    asked = [(name, line) for name in ("headcount", "child_poverty") for line in run.lines]
    asked += [("societal_poverty", np.nan), ("prosperity_gap", np.nan)]
    places = pd.DataFrame({"year": run.years}).merge(pd.DataFrame({"area": areas}), how="cross")
    table = places.merge(pd.DataFrame(asked, columns=["measure", "line"]), how="cross")
    return table.assign(low=ends[..., 0].ravel(), high=ends[..., 1].ravel())


def distributions(part: Part, t: int, run: Measuring) -> Distributions:
    measures = {name: part.final(name)[t] for name in MEASURES}
    measures |= {name: part.values[name][t] for name in ("children", "child_headcount")}
    bins, people = part.values["welfare"][t], part.values["population"][t]
    return Distributions(bins, people, measures, np.array(run.lines), run.log_floor)


def _draw(
    settings: UncertaintySettings,
    errors: Errors,
    exposure: Exposure,
    now: Distributions,
    baseline: Distributions | None,
    direct: Direct | None,
    only_climate: bool,
    members: Floats,
) -> dict[str, Floats]:
    dice = Dice(settings.seed, settings.draws)
    shocks, own = draw_shocks(dice, errors, exposure), {}
    if direct and baseline:
        gaps = np.log(now.means / baseline.means), np.log(now.ginis / baseline.ginis)
        own = climate_shocks(dice, direct, now.people, gaps if only_climate else None)
    region = np.array(exposure.regions)
    areas = [np.full(len(region), True), *(region == name for name in np.unique(region))]
    ginis = np.array(
        [pooled_gini(now.people[rows], now.bins[rows], now.ginis[rows]) for rows in areas]
    )
    return year_ranges(
        now, baseline, exposure.regions, shocks, own, ginis, settings.targets, members
    )
