"""Every table that a run can write. The manual and the workbook print their descriptions."""

import csv
from typing import NamedTuple

from opengidd.config.schema import Config
from opengidd.files.project import PROJECT


class Table(NamedTuple):
    table: str
    when: str
    """The key or property of a config that asks for it. Without one, every run has it."""
    evidence: str
    """If not empty, each country's `evidence` is added to its rows."""
    large: str
    """If not empty, it is left out of the workbook."""
    rows: str
    holds: str


with (PROJECT / "resources" / "tables.csv").open(encoding="utf-8", newline="") as _file:
    TABLES = {row["table"]: Table(**row) for row in csv.DictReader(_file)}


def tables_of(config: Config) -> list[str]:
    runs = config.runs.values()
    known = {
        "": True,
        "estimates_demand": config.demand.parameters == "estimated",
        "burns_fuel": config.solves and config.reads_co2,
        "validation": config.reads("validation"),
        "compares": any(not run.is_baseline for run in runs),
        "pays_transfers": any(run.transfer for run in runs),
        "attributes": any(run.groups for run in runs),
    }
    known |= {
        each.when: getattr(config, each.when) for each in TABLES.values() if each.when not in known
    }
    return [name for name, each in TABLES.items() if known[each.when]]
