"""Spell out the groups of countries and sectors that shocks name."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from opengidd.accounts.database import FINAL_BUYERS, Database
from opengidd.accounts.energy import FUELS, kinds_of
from opengidd.accounts.roles import Roles
from opengidd.cge.shock_settings import Shock
from opengidd.core.arrays import Flags, Ints
from opengidd.core.country_codes import country_code, is_country
from opengidd.core.errors import InputError, suggestion, within
from opengidd.demand.aidads import GOODS
from opengidd.drivers.open_data import sector_table

Groups = Mapping[str, Sequence[str]]
_PLACES = ("region", "source", "destination")


class Names:
    """The names that shocks may use: the database's, countries, and groups of either."""

    def __init__(
        self,
        data: Database,
        roles: Roles,
        members: pd.DataFrame,
        country_groups: Groups,
        own_groups: Groups,
    ) -> None:
        self.members, self.own_groups = members, own_groups
        self.sets = {"commodity": data.commodities, "activity": data.activities}
        self.sets |= {"factor": data.factors} | dict.fromkeys(_PLACES, data.regions)
        self.built_in: dict[str, Groups] = {"factor": {}} | dict.fromkeys(_PLACES, country_groups)
        itself = np.arange(len(data.commodities))
        for key, product in (("commodity", itself), ("activity", data.main_product)):
            self.built_in[key] = _sector_groups(data, roles, np.array(self.sets[key]), product)

    def spell_out(self, shocks: Sequence[Shock]) -> list[Shock]:
        """Return the shocks with only the database's names in their filters."""
        result = []
        for number, shock in enumerate(shocks, start=1):
            filters = {}
            for key in self.sets:
                if (wanted := getattr(shock, key)) is not None:
                    also = FINAL_BUYERS if key == "activity" and shock.price is not None else ()
                    with within(f"shock {number} ({shock.variable}), {key}"):
                        filters[key] = self.of(key, wanted, also)
            result.append(shock.model_copy(update=filters))
        return result

    def of(self, key: str, wanted: Sequence[str], also: Sequence[str] = ()) -> list[str]:
        """A region of several countries is in a group when most of its non-farm GDP is."""
        members, known = self.members, (*self.sets[key], *also)
        if key in _PLACES:
            _refuse_parts_of_regions(wanted, members)
        found = self._expand(key, wanted, known)
        chosen = [name for name in known if name.lower() in found]
        if key in _PLACES:
            part = members["nonfarm_slice"] * members.index.str.lower().isin(found)
            mostly = part.groupby(members["region"]).sum() > 0.5
            chosen = [name for name in known if name in chosen or mostly.get(name, False)]
        if not chosen:
            raise InputError(
                f"{', '.join(wanted)} selects nothing: no region or sector of the database lies "
                f"mostly in it. {suggestion('', known)}"
            )
        return chosen

    def select(self, key: str, name: str | None) -> Flags:
        """Mark the commodities, or for a place the countries, that a name means. None means all."""
        known, members = self.sets[key], self.members
        if key not in _PLACES:
            return np.isin(known, self.of(key, [name]) if name else known)
        if name is None:
            return np.ones(len(members), bool)
        try:
            found = self._expand(key, [name], known)
        except InputError:
            if not is_country(name):
                raise
            found = set()  # a real country, which the model lacks
        return (
            members.index.str.lower().isin(found)
            | members["region"].str.lower().isin(found).to_numpy()
        )

    def _expand(
        self, key: str, wanted: Sequence[str], known: Sequence[str], inside: tuple[str, ...] = ()
    ) -> set[str]:
        """Return lower-case names of the database and country codes.

        The database's names come before groups'.
        """
        countries = list(self.members.index) if key in _PLACES else []
        groups = {**self.built_in[key], **self.own_groups}
        plain = {name.lower() for name in (*known, *countries)}
        by_lower = {name.lower(): name for name in groups}
        found = set()
        for name in wanted:
            group = by_lower.get(name.lower())
            if name.lower() in plain:
                found.add(name.lower())
            elif group is None and countries and country_code(name) in countries:
                found.add(str(country_code(name)).lower())
            elif group is None:
                where = f" (in the group '{inside[-1]}')" if inside else ""
                raise InputError(
                    f"'{name}'{where} is not in the database, nor a group. "
                    f"{suggestion(name, [*known, *groups])}"
                )
            elif group in inside:
                raise InputError(
                    f"the group '{group}' contains itself. Remove it from its members."
                )
            elif groups[group] is self.built_in[key].get(group):
                # It may list countries that the model leaves out.
                found |= {member.lower() for member in groups[group]}
            else:
                found |= self._expand(key, groups[group], known, (*inside, group))
        return found


def _sector_groups(data: Database, roles: Roles, names: NDArray[np.str_], product: Ints) -> Groups:
    """Return the consumer goods, energy, and those of the five open sectors that twelve split."""
    kinds, wholes = kinds_of(data), sector_table(12)["part_of"]
    marks = {f"all_{good}": roles.goods == g for g, good in enumerate(GOODS)}
    marks["all_energy"] = np.any([kinds[kind] for kind in (*FUELS, "crude", "power")], axis=0)
    marks["all_goods"] = ~marks["all_services"] | marks["all_energy"]
    groups = {name: names[marked[product]].tolist() for name, marked in marks.items()}
    if set(wholes.index) == set(names):
        groups |= {whole: list(parts.index) for whole, parts in wholes.groupby(wholes)}
    return groups


def _refuse_parts_of_regions(wanted: Sequence[str], members: pd.DataFrame) -> None:
    """Naming one country must not shock its neighbours, or nobody."""
    lower, regions = {name.lower() for name in wanted}, set(members["region"].str.lower())
    named = members.index.isin([country_code(name) or name.upper() for name in lower - regions])
    for country, region in members.loc[named, "region"].items():
        if region.lower() not in lower and not named[members["region"] == region].all():
            raise InputError(
                f"'{country}' is only a part of the database's region '{region}'. Name that."
            )
