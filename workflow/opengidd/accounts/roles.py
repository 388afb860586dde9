"""Which factors are land, labour and capital, and which activities are farming."""

import re
from dataclasses import dataclass

import numpy as np

from opengidd.accounts.database import Database
from opengidd.accounts.energy import Energy
from opengidd.accounts.goods import consumer_goods
from opengidd.accounts.settings import DatabaseSettings, Role
from opengidd.core.arrays import Flags, Floats, Ints
from opengidd.core.errors import InputError, suggestion

# Managers and technicians are skilled, as in GTAP's own two-way split.
_USUAL_NAMES: dict[Role, str] = {
    "skilled": r"^(sk|off_mgr|tech_aspros)",
    "unskilled": r"^(unsk|lab|clerks|service_shop|ag_othlowsk)",
    "capital": r"^cap",
    "resources": r"^(natl?_?res|resource)",
    "land": r"land|^lnd|^aez",
}


@dataclass(frozen=True)
class Roles:
    factors: tuple[Role | None, ...]
    """None where the name does not tell. The standard GTAP model needs only capital."""
    farm: Flags
    goods: Ints
    """The consumer good to which each commodity belongs."""
    energy: Energy | None = None
    """Where the fuels are sectors of their own, and their emissions are known."""

    def by_good(self, values: Floats) -> Floats:
        """Add a last axis of commodities up to food, other goods and services."""
        return values @ np.eye(3)[self.goods]

    def of(self, *roles: Role) -> Flags:
        """Mark the factors that have any of these roles."""
        return np.array([role in roles for role in self.factors])

    @property
    def factor_groups(self) -> Floats:
        """Adds factors up to `FACTOR_GROUPS`, in which resources count as capital (group, f)."""
        others = [self.of(role) for role in ("unskilled", "skilled", "land")]
        return np.array([*others, self.of("capital", "resources")], float)


def find_names(wanted: list[str], names: tuple[str, ...], what: str) -> Flags:
    """Mark the wanted names in a set, in any letter case."""
    lower = [name.lower() for name in names]
    for name in wanted:
        if name.lower() not in lower:
            raise InputError(f"{what}: '{name}' is not in the database. {suggestion(name, names)}")
    return np.isin(lower, [name.lower() for name in wanted])


def assign_roles(data: Database, settings: DatabaseSettings, complete: bool = True) -> Roles:
    """Read roles from the settings and the usual names. If `complete`, every factor needs one."""
    find_names(list(settings.factors), data.factors, "factors")
    given = {name.lower(): role for name, role in settings.factors.items()}
    factors = tuple(given.get(name.lower()) or usual_role(name) for name in data.factors)
    if "capital" not in factors or (complete and None in factors):
        unknown = data.factors[factors.index(None)] if None in factors else "NAME"
        raise InputError(
            f"{data.source}: cannot tell the role of every factor, or none is capital. "
            f"Set 'factors: {{{unknown}: ROLE}}', with ROLE one of {', '.join(_USUAL_NAMES)}."
        )
    farm = _farm_activities(data, settings, factors, complete)
    food, services = (
        None if names is None else find_names(names, data.commodities, key)
        for key, names in (("food", settings.food), ("services", settings.services))
    )
    return Roles(factors, farm, consumer_goods(data, farm, food, services))


def _farm_activities(
    data: Database, settings: DatabaseSettings, factors: tuple[Role | None, ...], complete: bool
) -> Flags:
    if settings.farm_activities is not None:
        return find_names(settings.farm_activities, data.activities, "farm_activities")
    world = data.factor_paid.sum(0)
    farm = world[[role == "land" for role in factors]].sum(0) > 0.005 * world.sum(0)
    if complete and (farm.all() or not farm.any()):
        raise InputError(
            f"{data.source}: land use does not tell farming from the rest. Set 'farm_activities'."
        )
    return farm


def usual_role(name: str) -> Role | None:
    matches = (role for role, usual in _USUAL_NAMES.items() if re.search(usual, name.lower()))
    return next(matches, None)
