"""Read and check one survey."""

from pathlib import Path
from typing import TYPE_CHECKING

from opengidd.core.fallback import Failed, attempt
from opengidd.core.jobs import job
from opengidd.files.storage import save
from opengidd.survey.load import load_survey
from opengidd.survey.settings import SurveySettings

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

if __name__ == "__main__":
    made, params = snakemake.output, snakemake.params
    country = snakemake.wildcards.country
    with job(f"Reading the survey of {country}", snakemake.log[0]):
        tables = {name: Path(path) for name, path in params.tables.items()}
        settings, path = SurveySettings(**params.settings), Path(params.path)
        survey = attempt(params.may_fail, load_survey, country, settings, path, tables)
        save(survey, made.survey)
        save([] if isinstance(survey, Failed) else survey.notes, made.notes)
