"""Tariffs by partner and product, from a table."""

from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from opengidd.cge.shock_settings import US_TARIFF_ROWS, US_TARIFFS, Shock
from opengidd.core.arrays import Flags
from opengidd.core.errors import InputError, listing, within
from opengidd.core.notes import Note
from opengidd.core.sense import TAX_RATE
from opengidd.drivers.published.codes import read_columns
from opengidd.files.checked import columns, open_table, require_once
from opengidd.files.tables import labels

_KEYS = ("commodity", "source", "destination")


class TabledShock(Shock):
    """A shock whose table has been read, into arrays by commodity, source and destination."""

    added: Any = None
    replaced: Any = None
    """The share of the old rate that gives way. A region may hold countries that no row names."""


def with_table(
    shock: Shock,
    files: Mapping[str, Path],
    members: pd.DataFrame,
    regions: tuple[str, ...],
    select: Callable[[str, str | None], Flags],
) -> tuple[TabledShock, list[Note]]:
    """`select` marks the commodities, or the countries of `members`, that a key's name means.

    A later row overrides an earlier one, and a blank cell means all.
    """
    path = files[shock.table or ""]
    table = _announced(files, members.index) if shock.table == US_TARIFFS else _read(path)
    change, select, absent = table.columns[-1], cache(select), set()
    values = np.full([len(select(key, None)) for key in _KEYS], np.nan)
    for row, *names, value in table.astype(object).where(table.notna(), None).itertuples():
        with within(f"{path}, row {row}"):
            chosen = [select(key, name) for key, name in zip(_KEYS, names, strict=True)]
        absent |= {name for name, each in zip(names, chosen, strict=True) if not each.any()}
        values[np.ix_(*chosen)] = value
    inside = np.arange(len(members))
    values[:, inside, inside] = np.nan
    weights = (members["region"].to_numpy()[:, None] == regions) * members[
        ["nonfarm_slice"]
    ].to_numpy()
    added = weights.T @ np.nan_to_num(values) @ weights
    replaced = weights.T @ np.isfinite(values) @ weights if change == "rate" else 0.0
    message = f"{path.name} names {listing(sorted(absent))}, which the model lacks."
    notes = [Note("scenarios", "", message)] if absent else []
    return TabledShock.model_construct(**dict(shock), added=added, replaced=replaced), notes


def _read(path: Path) -> pd.DataFrame:
    given = open_table(path, None)
    changes = [name for name in ("rate", "add") if name in given.frame]
    unknown = [name for name in given.frame if name not in (*_KEYS, *changes)]
    if len(changes) != 1 or unknown or given.frame.empty:
        raise InputError(
            f"{path}: a table of tariffs has rows of {listing(_KEYS)} (each may be left out) and "
            f"one of rate and add, but this has {len(given.frame)} rows of {listing(given.frame)}. "
            "Rename or remove the other columns."
        )
    table = pd.DataFrame(
        {key: labels(given.frame[key]) if key in given.frame else None for key in _KEYS},
        given.frame.index,
    ).join(columns(given, (), changes, _KEYS))
    TAX_RATE._replace(possible=(-0.99, 5)).check_column(table[changes[0]], path)
    require_once(table, path, *_KEYS)
    return table


def _announced(files: Mapping[str, Path], countries: pd.Index) -> pd.DataFrame:
    """What the United States announced on 2 April 2025, on top of its earlier tariffs."""
    sources = read_columns(files[US_TARIFF_ROWS], ("iso3",), ())["iso3"]
    rates = read_columns(files[US_TARIFFS], (), ("applied_tariff",))["applied_tariff"]
    table = pd.DataFrame({"commodity": None, "source": sources, "destination": "USA", "add": rates})
    return table[table["source"].isin(countries)]
