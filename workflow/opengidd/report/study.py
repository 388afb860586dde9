"""Keep a study of some countries from speaking of others, or of the world."""

import re
from collections.abc import Collection, Iterable, Mapping

import pandas as pd

from opengidd.core.country_codes import is_country
from opengidd.core.notes import OWN_STAGES, Note
from opengidd.cube.reading import WORLD, Reader

_BY_MODEL_REGION = ("cge", "sectors", "emissions")


def own_notes(
    notes: Iterable[Note], countries: Collection[str], regions: Collection[str]
) -> list[Note]:
    def concerns(note: Note) -> bool:
        if note.subject[:1].isalpha():
            return note.subject in countries or note.subject in regions
        if note.stage in OWN_STAGES:
            return True
        named = {code for code in re.findall(r"\b[A-Z]{3}\b", note.message) if is_country(code)}
        if named:
            return not named.isdisjoint(countries)
        return not note.message.startswith("Left out")

    return list(filter(concerns, notes))


def own_rows(
    tables: Mapping[str, pd.DataFrame], countries: Collection[str], regions: Collection[str]
) -> dict[str, pd.DataFrame]:
    """`regions` are those of the world model that hold the countries."""
    kept = {}
    for name, table in tables.items():
        if name in _BY_MODEL_REGION and "region" in table:
            table = table[table["region"].isin(regions)]
        kept[name] = table[table["country"].isin(countries)] if "country" in table else table
    return kept


def without_world(table: pd.DataFrame, reader: Reader) -> pd.DataFrame:
    """Drop the regions, of which the study has only parts, and name the total for what it is."""
    if "area" not in table:
        return table
    total = [WORLD] if (table["area"] == reader.everyone).any() else []
    table = table[~table["area"].isin([*reader.regions, *total])].astype({"area": str})
    return table.replace({"area": {WORLD: reader.everyone}}).replace({"level": {"world": "all"}})
