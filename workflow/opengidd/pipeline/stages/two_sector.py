"""The whole run of a config with the key `two_sector`."""

from pathlib import Path

from opengidd.files.export import publish_csv
from opengidd.files.storage import write_text
from opengidd.pipeline.jobs import SUMMARY
from opengidd.pipeline.work import Result, Work
from opengidd.two_sector.settings import TwoSectorSettings
from opengidd.two_sector.study import load_study
from opengidd.two_sector.summary import summarise
from opengidd.two_sector.tables import run_experiments


def solve_two_sector(work: Work, settings: TwoSectorSettings, sam: Path, config: str) -> Result:
    """Solve the two-sector model's experiments, and write their tables."""
    work.say("Solving the two-sector model")
    tables = run_experiments(load_study(settings, sam, config))
    for name, table in tables._asdict().items():
        publish_csv(table, work.folder / "tables" / f"{name}.csv")
    write_text(summarise(tables, work.folder / "tables"), work.folder / SUMMARY)
    return Result()
