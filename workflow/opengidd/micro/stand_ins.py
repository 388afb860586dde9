"""Build and prepare synthetic households for every country without a survey."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import pandas as pd

from opengidd.core.notes import Note
from opengidd.files.storage import load, save
from opengidd.micro.fan_out import Pool
from opengidd.micro.prepare import prepare
from opengidd.micro.settings import Reweighting
from opengidd.survey.synthetic import EARNED_SHARE, synthetic_survey


def stand_in_file(folder: str, country: str) -> str:
    return str(Path(folder, f"{country}.pickle"))


def prepare_stand_ins(
    labour: pd.DataFrame,
    demography_file: str,
    lined_up_file: str,
    years: list[int],
    settings: Reweighting,
    folder: str,
    pool: Pool,
) -> tuple[pd.DataFrame, list[Note]]:
    """Write a file for each country of `labour`. Returns the weights' ranges, and notes."""
    shared = (demography_file, lined_up_file, years, settings, folder)
    tasks = [
        partial(_prepare, labour.loc[list(some)], *shared)
        for some in pool.batches(list(labour.index))
    ]
    done = sorted((each for batch in pool.run(tasks) for each in batch), key=lambda each: each[0])
    ranges = pd.concat([ranges for _, ranges, _ in done] or [pd.DataFrame({"country": []})])
    return ranges, [note for *_, notes in done for note in notes]


def _prepare(
    labour: pd.DataFrame,
    demography_file: str,
    lined_up_file: str,
    years: list[int],
    settings: Reweighting,
    folder: str,
) -> Sequence[tuple[str, pd.DataFrame, list[Note]]]:
    demography, lined_up = load(demography_file), load(lined_up_file)
    done = []
    for country, row in labour.iterrows():
        published, people = lined_up[country], demography.population(country, years[0])
        survey = synthetic_survey(
            country, years[0], published.welfare_type, published.distribution, people, row
        )
        # The remarks of `prepare` are about sampling and earnings, which mean nothing here.
        prepared, ranges, _ = prepare(survey, None, demography, years, settings, EARNED_SHARE)
        save(prepared, stand_in_file(folder, country))
        done.append((country, ranges, survey.notes))
    return done
