"""Run the experiments, and put their results in tidy tables."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from opengidd.core.arrays import ratio
from opengidd.core.errors import within
from opengidd.core.notes import Note
from opengidd.measures.distribution import Distribution
from opengidd.measures.lorenz import QuadraticCurve
from opengidd.two_sector.equilibrium import State, solve
from opengidd.two_sector.settings import BASE, FACTORS, GOODS, NATIONAL, SECTORS, Experiment
from opengidd.two_sector.study import Study

_FGT = ("headcount", "poverty_gap", "poverty_severity")


class Tables(NamedTuple):
    economy: pd.DataFrame
    poverty: pd.DataFrame
    inequality: pd.DataFrame
    parameters: pd.DataFrame
    notes: pd.DataFrame


def run_experiments(study: Study) -> Tables:
    """Each group's welfare moves with its real consumption; its Lorenz curve stays."""
    settings, model = study.settings, study.model
    people = np.array([group.population for group in settings.households.values()])
    states = {}
    for name, experiment in ({BASE: Experiment()} | settings.experiments).items():
        with within(f"{study.source}: two_sector.experiments.{name}"):
            policy = model.base._replace(**experiment.model_dump(exclude_none=True))
            states[name] = solve(model, policy)

    economy, poverty, inequality = [], [], []
    for name, state in states.items():
        growth = state.consumption / states[BASE].consumption
        groups = {g: study.distributions[g].scaled(growth[i]) for i, g in enumerate(model.groups)}
        everyone = {NATIONAL: _pooled(groups, people), **groups}
        economy += [(name, *row) for row in _economy(state, model.groups)]
        economy += [(name, "mean_welfare", group, d.mean) for group, d in everyone.items()]
        for line in settings.poverty_lines:
            for measure in _FGT:
                values = {group: getattr(d, measure)(line) for group, d in groups.items()}
                values = {NATIONAL: np.average(list(values.values()), weights=people), **values}
                poverty += [(name, group, line, measure, value) for group, value in values.items()]
        inequality += [
            (name, group, aversion, distribution.extended_gini(aversion))
            for group, distribution in everyone.items()
            for aversion in settings.aversions
        ]
    return Tables(
        economy=_beside_base(economy, ["variable", "account"]),
        poverty=_beside_base(poverty, ["group", "line", "measure"]),
        inequality=pd.DataFrame(
            inequality, columns=["experiment", "group", "aversion", "extended_gini"]
        ),
        parameters=pd.DataFrame(_parameters(study), columns=["parameter", "account", "value"]),
        notes=pd.DataFrame(study.notes, columns=Note._fields),
    )


def curve_parameters(curve: QuadraticCurve) -> dict[str, float]:
    """Return the rows of the paper's Table 2.5."""
    values = {name: getattr(curve, name) for name in "abcemn"} | {"r": curve.r_squared**0.5}
    return {f"lorenz_{name}": float(value) for name, value in values.items()}


def _pooled(groups: Mapping[str, Distribution], people: np.ndarray) -> Distribution:
    return Distribution(
        np.concatenate([d.welfare for d in groups.values()]),
        np.concatenate([d.share * n for d, n in zip(groups.values(), people, strict=True)]),
    )


def _beside_base(rows: list[tuple], keys: list[str]) -> pd.DataFrame:
    """Add each value as a percentage of the base's, which comes first; blank where that is 0."""
    table = pd.DataFrame(rows, columns=["experiment", *keys, "value"])
    base = table.groupby(keys)["value"].transform("first")
    return table.assign(percent_of_base=100 * ratio(table["value"], base, np.nan))


def _economy(state: State, groups: list[str]) -> Iterator[tuple[str, str, float]]:
    for variable, accounts, values in (
        ("output", SECTORS, state.output),
        ("imports", GOODS, state.imports),
        ("home_sales", GOODS, state.home_sales),
        ("labor", SECTORS, state.factors[0]),
        ("capital", SECTORS, state.factors[1]),
        ("consumption", (NATIONAL, *groups), [state.consumption.sum(), *state.consumption]),
        ("price", SECTORS, state.producer_prices),
        ("price", GOODS, state.composite_prices),
        ("price", FACTORS, state.factor_prices),
        ("revenue", ("government",), [state.revenue]),
    ):
        for account, value in zip(accounts, values, strict=True):
            yield variable, account, float(value)


def _parameters(study: Study) -> Iterator[tuple[str, str, float]]:
    model = study.model
    for s, sector in enumerate(SECTORS):
        yield "labor_share", sector, model.cost_shares[0, s]
        yield "capital_share", sector, model.cost_shares[1, s]
        yield "productivity", sector, model.productivity[s]
        yield "intermediate_use", sector, model.intermediate_use[s]
    yield "tax_rate", "export", model.base.export_tax
    yield "tax_rate", "domestic", model.base.sales_tax
    yield "tax_rate", "final", model.base.final_tariff
    yield "tax_rate", "intermediate", model.base.intermediate_tariff
    for good, composite in zip(GOODS, (model.final, model.intermediate), strict=True):
        if composite.base_supply > 0:
            beta, scale = composite.primal_parameters()
            yield "import_weight", good, beta[0]
            yield "domestic_weight", good, beta[1]
            yield "armington_scale", good, scale
    for g, group in enumerate(model.groups):
        yield "labor_owned", group, model.ownership[g, 0]
        yield "capital_owned", group, model.ownership[g, 1]
        yield "government_share", group, model.government.share[g]
        yield "foreign_share", group, model.foreign.share[g]
        for name, value in curve_parameters(study.curves[group]).items():
            yield name, group, value
