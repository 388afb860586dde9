"""Load drivers from whichever files the configuration names."""

from collections.abc import Mapping
from inspect import signature
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from opengidd.core.errors import Problems
from opengidd.core.notes import OWN_NOTES, Note
from opengidd.drivers.demography import Demography
from opengidd.drivers.overlay import Needs, covers, lay_over
from opengidd.drivers.registry import DRIVERS, OWN, SCENARIO
from opengidd.drivers.sense import check_sense
from opengidd.drivers.settings import GrowthSettings
from opengidd.drivers.tables import Driver, check_driver, read_driver
from opengidd.files.reading import Reading

DriverFiles = Mapping[str, Mapping[str, Path]]
"""For each driver, its `OWN` table, its published files, or the one to be laid over the other."""


def load_drivers(
    files: DriverFiles,
    base_year: int,
    ssp: str = "SSP2",
    *,
    reading: Reading | None = None,
    growth: GrowthSettings | None = None,
    needs: Needs | None = None,
    demography: Demography | None = None,
) -> tuple[dict[str, Driver], list[Note]]:
    """Load each driver in `files`, `countries` first, and report the problems of all at once.

    `reading` applies to the user's own tables. A `SCENARIO` table that covers `needs` stands alone.
    """
    drivers: dict[str, Driver] = {}
    notes: list[Note] = []
    problems = Problems()
    context: dict[str, Any] = {"base_year": base_year, "scenario": ssp}
    context |= {"rule": growth or GrowthSettings(), "demography": demography}

    def load(name: str, paths: Mapping[str, Path]) -> Driver:
        top = next((key for key in (SCENARIO, OWN) if key in paths), None)
        if top is None:
            return _from_published(name, paths, context, notes)
        own = read_driver(name, paths[top], reading=reading, role=top if top == SCENARIO else "")
        notes.extend(Note(OWN_NOTES, "", remark) for remark in own.remarks)
        notes.extend(check_sense(name, own, base_year))
        rest = {key: path for key, path in paths.items() if key != top}
        alone = rest.keys().isdisjoint({OWN, *DRIVERS[name].published})
        if alone or (top == SCENARIO and needs and covers(name, own.table, needs)):
            return own
        whole, remarks = lay_over(name, own, load(name, rest))
        notes.extend(remarks)
        return whole

    for name, paths in files.items():
        with problems.gather():
            ready = "countries" in drivers or "countries" not in files or name == "countries"
            if ready or (OWN in paths and paths.keys().isdisjoint(DRIVERS[name].published)):
                drivers[name] = load(name, paths)
        if "countries" in drivers:
            context["countries"] = drivers["countries"].table
    problems.stop_if_any()
    return drivers, notes


def _from_published(
    name: str, paths: Mapping[str, Path], context: Mapping[str, Any], notes: list[Note]
) -> Driver:
    reader = resolve_name(f"opengidd.drivers.published.{DRIVERS[name].reader}")
    table = reader(
        **paths, **{k: v for k, v in context.items() if k in signature(reader).parameters}
    )
    if isinstance(table, tuple):
        table, remarks = table
        notes += remarks
    source = f"the {name} driver (from {', '.join(map(str, paths.values()))})"
    return check_driver(name, table.reset_index(drop=True), source)
