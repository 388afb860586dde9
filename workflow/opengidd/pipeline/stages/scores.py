"""Set the baseline beside official figures, and beside the surveys that followed its start."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from opengidd.cube.assemble import assemble
from opengidd.cube.layout import BASELINE, Measuring
from opengidd.drivers.published.national import read_farm_employment
from opengidd.pipeline.stages.drivers import National
from opengidd.pipeline.stages.simulation import Simulated
from opengidd.pipeline.work import Result, Work
from opengidd.scoring.backcast import score_backcast, standard_method
from opengidd.scoring.official import against_official, read_observed, read_official_headcounts
from opengidd.scoring.settings import BackcastSettings


def score_baseline(
    work: Work,
    baseline: Simulated,
    drawn: Mapping[str, pd.DataFrame] | None,
    national: National,
    run: Measuring,
    official: Mapping[str, Path] | None,
    backcast: tuple[Mapping[str, Path], BackcastSettings] | None,
) -> Result:
    """Set the baseline beside official figures and later surveys."""
    work.say("Comparing with published figures")
    economy = national.economy
    cube = assemble({BASELINE: baseline.part}, {BASELINE: BASELINE}, run)
    tables = {}
    if official:
        tables["validation"] = against_official(cube, read_official_headcounts(**official))
    if backcast:
        files, settings = backcast
        tables |= score_backcast(
            cube,
            standard_method(national.others["distributions"], economy, run.years[0]),
            read_observed(files["surveys"]),
            read_farm_employment(files["farm_employment"]),
            economy.figures.set_index(["country", "year"])["farm_share"],
            baseline.tables["microsimulation"],
            baseline.linkage,
            settings,
            drawn["uncertainty"] if drawn else None,
        )
    return Result(tables=tables)
