"""Spell out the groups of countries and sectors that shocks name."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np
import pandas as pd

from opengidd.accounts.database import Database
from opengidd.accounts.energy import FUELS, kinds_of
from opengidd.accounts.roles import Roles
from opengidd.cge.settings import Shock
from opengidd.core.errors import InputError, suggestion, within
from opengidd.demand.aidads import GOODS
from opengidd.drivers.open_data import sector_table

Groups = Mapping[str, Sequence[str]]
_PLACES = ("region", "source", "destination")


def spell_out(
    shocks: Sequence[Shock],
    data: Database,
    roles: Roles,
    members: pd.DataFrame,
    country_groups: Groups,
    own_groups: Groups,
) -> list[Shock]:
    """Return the shocks with only the database's names in their filters.

    A region of several countries is in a group when most of its non-farm GDP is.
    """
    commodities, activities = np.array(data.commodities), np.array(data.activities)
    goods_of = {"commodity": roles.goods, "activity": roles.goods[data.make_basic.sum(0).argmax(0)]}
    built_in: dict[str, Groups] = {
        key: {f"all_{good}": names[goods_of[key] == g].tolist() for g, good in enumerate(GOODS)}
        for key, names in (("commodity", commodities), ("activity", activities))
    }
    for key, names in (("commodity", commodities), ("activity", activities)):
        built_in[key] = {**built_in[key], **_sector_groups(data, names)}
    built_in |= {"factor": {}} | dict.fromkeys(_PLACES, country_groups)
    sets = {"commodity": data.commodities, "activity": data.activities, "factor": data.factors}

    def names_of(key: str, wanted: Sequence[str]) -> list[str]:
        known = sets.get(key, data.regions)
        groups = {**built_in[key], **own_groups}
        countries = list(members.index) if key in _PLACES else []
        found = _expand(wanted, known, groups, countries, trusted=built_in[key])
        chosen = [name for name in known if name.lower() in found]
        if countries:
            part = members["nonfarm_slice"] * members.index.str.lower().isin(found)
            mostly = part.groupby(members["region"]).sum() > 0.5
            chosen = [name for name in known if name in chosen or mostly.get(name, False)]
        if not chosen:
            raise InputError(
                f"{', '.join(wanted)} selects nothing: no region or sector of the database lies "
                f"mostly in it. {suggestion('', known)}"
            )
        return chosen

    result = []
    for number, shock in enumerate(shocks, start=1):
        filters = {}
        for key in built_in:
            if (wanted := getattr(shock, key)) is not None:
                with within(f"shock {number} ({shock.variable}), {key}"):
                    _refuse_parts_of_regions(wanted, members, key)
                    filters[key] = names_of(key, wanted)
        result.append(shock.model_copy(update=filters))
    return result


def _sector_groups(data: Database, names: Collection[str]) -> Groups:
    """Return `all_energy`, and those of the five sectors of the open accounts that twelve split."""
    kinds, wholes = kinds_of(data), sector_table(12)["part_of"]
    energy = np.any([kinds[kind] for kind in (*FUELS, "crude", "power")], axis=0)
    if list(names) != list(data.commodities):
        energy = energy[data.make_basic.sum(0).argmax(0)]
    groups = {"all_energy": [name for name, is_in in zip(names, energy, strict=True) if is_in]}
    if set(wholes.index) == set(names):
        groups |= {whole: list(parts.index) for whole, parts in wholes.groupby(wholes)}
    return groups


def _expand(
    wanted: Sequence[str],
    known: Sequence[str],
    groups: Groups,
    countries: Sequence[str],
    trusted: Groups,
    inside: tuple[str, ...] = (),
) -> set[str]:
    """Return lower-case names of the database and country codes. Its names come before groups'."""
    plain = {name.lower() for name in (*known, *countries)}
    by_lower = {name.lower(): name for name in groups}
    found = set()
    for name in wanted:
        group = by_lower.get(name.lower())
        if name.lower() in plain:
            found.add(name.lower())
        elif group is None:
            where = f" (in the group '{inside[-1]}')" if inside else ""
            raise InputError(
                f"'{name}'{where} is not in the database, nor a group. "
                f"{suggestion(name, [*known, *groups])}"
            )
        elif group in inside:
            raise InputError(f"the group '{group}' contains itself. Remove it from its members.")
        elif groups[group] is trusted.get(group):  # may list countries that the model leaves out
            found |= {member.lower() for member in groups[group]}
        else:
            found |= _expand(groups[group], known, groups, countries, trusted, (*inside, group))
    return found


def _refuse_parts_of_regions(wanted: Sequence[str], members: pd.DataFrame, key: str) -> None:
    """Naming one country must not shock its neighbours, or nobody."""
    named = members.index.isin([name.upper() for name in wanted]) & (key in _PLACES)
    lower = {name.lower() for name in wanted}
    for country, region in members.loc[named, "region"].items():
        if region.lower() not in lower and not named[members["region"] == region].all():
            raise InputError(
                f"'{country}' is only a part of the database's region '{region}'. Name that."
            )
