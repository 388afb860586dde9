"""Tariffs by partner and product, from a table."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from opengidd.cge.groups import Names
from opengidd.cge.shock_settings import US_TARIFF_ROWS, US_TARIFFS, Shock
from opengidd.core.errors import InputError, listing, within
from opengidd.core.notes import Note, remark
from opengidd.core.sense import TAX_RATE
from opengidd.drivers.published.codes import read_columns
from opengidd.files.checked import columns, open_table, require_once
from opengidd.files.columns import labels

_KEYS = ("commodity", "source", "destination")


class TabledShock(Shock):
    """A shock whose table has been read, into arrays by commodity, source and destination."""

    added: Any = None
    replaced: Any = None
    """The share of the old rate that gives way. A region may hold countries that no row names."""


def with_table(
    shock: Shock, files: Mapping[str, Path], known: Names
) -> tuple[TabledShock, list[Note]]:
    """A later row overrides an earlier one, and a blank cell means all."""
    path, members = files[shock.table or ""], known.members
    table = _announced(files, members.index) if shock.table == US_TARIFFS else _read(path)
    change, select, absent = table.columns[-1], cache(known.select), set()
    values = np.full([len(select(key, None)) for key in _KEYS], np.nan)
    for row, *names, value in table.astype(object).where(table.notna(), None).itertuples():
        with within(f"{path}, row {row}"):
            chosen = [select(key, name) for key, name in zip(_KEYS, names, strict=True)]
        absent |= {name for name, each in zip(names, chosen, strict=True) if not each.any()}
        if chosen[1].sum() == 1 and (chosen[1] == chosen[2]).all():
            remark(f"{path}, row {row}: a country has no tariff on its own goods; it is not used.")
        values[np.ix_(*chosen)] = value
    inside = np.arange(len(members))
    values[:, inside, inside] = np.nan
    in_region = members["region"].to_numpy()[:, None] == known.sets["region"]
    weights = in_region * members[["nonfarm_slice"]].to_numpy()
    added = weights.T @ np.nan_to_num(values) @ weights
    replaced = weights.T @ np.isfinite(values) @ weights if change == "rate" else 0.0
    message = f"{path.name} names {listing(sorted(absent))}, which the model lacks."
    notes = [Note("scenarios", "", message)] if absent else []
    return TabledShock.model_construct(**dict(shock), added=added, replaced=replaced), notes


def _read(path: Path) -> pd.DataFrame:
    given = open_table(path, None, {*_KEYS, "rate", "add"})
    changes = [name for name in ("rate", "add") if name in given.frame]
    keys = [key for key in _KEYS if key in given.frame]
    # A key that is left out means all, so another column beside it may be that key misnamed.
    unknown = [name for name in given.frame if name not in (*keys, *changes)]
    if len(changes) != 1 or (unknown and len(keys) < len(_KEYS)):
        raise InputError(
            f"{path}: a table of tariffs has the columns {listing(_KEYS)} (each may be left "
            f"out) and one of rate and add, but this has {listing(given.frame)}. "
            "Rename or remove the other columns."
        )
    given.require(keys)
    table = pd.DataFrame(
        {key: labels(given.frame[key]) if key in given.frame else None for key in _KEYS},
        given.frame.index,
    ).join(columns(given, (), changes, _KEYS))
    for key in keys:
        if table[key].isna().any():
            remark(f"{path}: a blank '{key}' means all, as in row {table[key].isna().idxmax()}.")
    TAX_RATE._replace(possible=(-0.99, 5)).check_column(table[changes[0]], path)
    if len(table) > 1 and table[changes[0]].between(1, 1.5).all():
        remark(
            f"{path}: every tariff is 100 percent or more. For 1.25 times the price, write 0.25."
        )
    require_once(table, path, *_KEYS)
    return table


def _announced(files: Mapping[str, Path], countries: pd.Index) -> pd.DataFrame:
    """What the United States announced on 2 April 2025, on top of its earlier tariffs."""
    sources = read_columns(files[US_TARIFF_ROWS], ("iso3",), ())["iso3"]
    rates = read_columns(files[US_TARIFFS], (), ("applied_tariff",))["applied_tariff"]
    table = pd.DataFrame({"commodity": None, "source": sources, "destination": "USA", "add": rates})
    return table[table["source"].isin(countries.drop("USA", errors="ignore"))]
