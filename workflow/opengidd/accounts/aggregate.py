"""Aggregate a database's regions, sectors and factors. Flows add up; elasticities are averaged."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from opengidd.accounts.balance import absorb_rounding
from opengidd.accounts.database import FINAL_USERS, GOVERNMENT, INVESTMENT, PRIVATE, Database
from opengidd.accounts.layout import FLOWS, PARAMETERS, PURCHASES
from opengidd.accounts.roles import find_names, usual_role
from opengidd.accounts.settings import Aggregation, Groups, Role
from opengidd.core.arrays import Floats
from opengidd.core.errors import InputError, listing

THE_REST = "*"


class _Grouping(NamedTuple):
    names: tuple[str, ...]
    new_name: dict[str, str]

    @property
    def matrix(self) -> Floats:
        """Old by new."""
        return np.eye(len(self.names))[[self.names.index(new) for new in self.new_name.values()]]

    def members(self, name: str) -> list[str]:
        return [old for old, new in self.new_name.items() if new == name]


def _group(old: tuple[str, ...], groups: Groups, key: str) -> _Grouping:
    place = f"aggregation.{key}"
    takers = [name for name, members in groups.items() if THE_REST in members]
    if len(takers) > 1:
        raise InputError(f"{place}: {listing(takers)} all list '*'. Keep it in one group.")
    assigned: dict[str, str] = {}
    for name, members in groups.items():
        listed = find_names([m for m in members if m != THE_REST], old, f"{place}.{name}")
        for member in np.array(old)[listed].tolist():
            if assigned.setdefault(member, name) != name:
                raise InputError(
                    f"{place}: {member} is in {assigned[member]} and {name}. Keep one."
                )
    kept = [] if takers else [member for member in old if member not in assigned]
    lower = [name.lower() for name in (*groups, *kept)]
    for name in groups:
        if lower.count(name.lower()) > 1:
            raise InputError(f"{place}: the name {name} is taken. List it in the group, or rename.")
    new_name = {member: assigned.get(member, takers[0] if takers else member) for member in old}
    if empty := [name for name in groups if name not in new_name.values()]:
        raise InputError(f"{place}: {listing(empty)} has no member. Give it one, or remove it.")
    return _Grouping(tuple(dict.fromkeys(new_name.values())), new_name)


def aggregate(data: Database, mapping: Aggregation) -> Database:
    """Trade between the members of a new region remains, as its trade with itself."""
    if mapping == Aggregation():
        return data
    regions = _group(data.regions, mapping.regions, "regions")
    factors = _group(data.factors, mapping.factors, "factors")
    commodities, activities = (
        _group(getattr(data, key), mapping.sectors, "sectors")
        if mapping.sectors
        else _group(getattr(data, key), getattr(mapping, key), key)
        for key in ("commodities", "activities")
    )
    renamed = {name: commodities.new_name[name] for name in data.margins}
    margins = _Grouping(tuple(dict.fromkeys(renamed.values())), renamed)
    final = {f"/{user}": f"/{user}" for user in FINAL_USERS}
    users = _Grouping((*activities.names, *final), activities.new_name | final)
    by_axis = dict.fromkeys("rsd", regions)
    by_axis |= {"c": commodities, "a": activities, "f": factors, "m": margins, "u": users}

    def add(values: Floats, stored_axes: str) -> Floats:
        axes = "r" + stored_axes[:-1] if "r" in stored_axes else stored_axes
        for letter in axes:  # each product moves the first axis to the end
            values = np.tensordot(values, by_axis[letter].matrix, (0, 0))
        return values

    def mean(values: Floats, weights: Floats, axes: str) -> Floats:
        weights = weights + 1e-12  # so that a group without flows takes the simple mean
        return add(values * weights, axes) / add(weights, axes)

    flows = {name: add(getattr(data, name), "cur") for name in PURCHASES}
    flows |= {name: add(getattr(data, name), stored.axes) for name, stored in FLOWS.items()}
    flows["utility_scale"] = mean(data.utility_scale, data.income, "r")
    if (data.population == 1).all():  # the mark of a database without populations
        flows["population"] = np.ones(len(regions.names))
    elasticities = {
        name: mean(getattr(data.elasticities, name), weights, PARAMETERS[name].axes)
        for name, weights in _elasticity_weights(data).items()
    }
    mobility = dict(zip(data.factors, data.mobility, strict=True))
    for name in factors.names:
        if len({mobility[member] for member in factors.members(name)}) > 1:
            kinds = listing(f"{member} is {mobility[member]}" for member in factors.members(name))
            raise InputError(f"aggregation.factors.{name}: {kinds}. Merge factors of one mobility.")
    placed = {name.lower(): name for name in data.regions} | data.original_regions
    held = data.original_commodities or {name.lower(): name for name in data.commodities}
    result = replace(
        data,
        regions=regions.names,
        commodities=commodities.names,
        activities=activities.names,
        factors=factors.names,
        margins=margins.names,
        mobility=tuple(mobility[factors.members(name)[0]] for name in factors.names),
        elasticities=replace(data.elasticities, **elasticities),
        original_regions={code: regions.new_name[old] for code, old in placed.items()},
        original_commodities={code: commodities.new_name[old] for code, old in held.items()},
        **flows,  # type: ignore[arg-type]
    )
    return absorb_rounding(result)


def _elasticity_weights(data: Database) -> dict[str, Floats]:
    """Each elasticity is weighted by the value of the nest that it governs."""
    purchases, costs = data.purchases, data.costs
    return {
        "top": costs,
        "intermediate": costs - data.factor_paid.sum(1),
        "value_added": data.factor_paid.sum(1),
        "make": costs,
        "sourcing": data.sales,
        "armington": purchases.sum(2),
        "import_source": data.imported_basic.sum(2),
        "government": purchases[..., GOVERNMENT].sum(1),
        "investment": purchases[..., INVESTMENT].sum(1),
        "margin": data.margin_supply.sum(0),
        "cde_substitution": purchases[..., PRIVATE],
        "cde_expansion": purchases[..., PRIVATE],
        "factor_transformation": data.factor_earned.sum(2),
        "return_flexibility": data.capital_stock,
    }


def inherited_roles(original: Database, mapping: Aggregation) -> dict[str, Role]:
    """Return the role of each new factor whose members all have the same one."""
    factors = _group(original.factors, mapping.factors, "factors")
    roles = {name: {usual_role(old) for old in factors.members(name)} for name in mapping.factors}
    return {name: role for name, (role, *others) in roles.items() if role and not others}
