"""Take the world's preferences as given, or estimate them."""

from pathlib import Path
from typing import TYPE_CHECKING

from opengidd.core.jobs import job
from opengidd.demand.settings import DemandSettings
from opengidd.files.storage import load, save
from opengidd.files.tables import write_csv
from opengidd.micro.preferences import world_preferences
from opengidd.sources.icp import read_budgets

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

if __name__ == "__main__":
    given, made, params = snakemake.input, snakemake.output, snakemake.params
    with job("Preparing the world's preferences", snakemake.log[0]):
        budgets = read_budgets(Path(params.files["icp"])) if params.files else None
        world, fit, notes = world_preferences(
            DemandSettings(**params.settings), budgets, load(given.lined_up)
        )
        save(world, made.world)
        save(budgets, made.budgets)
        save(notes, made.notes)
        write_csv(fit, made.fit)
