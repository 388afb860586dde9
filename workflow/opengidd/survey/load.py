"""Load a survey of either kind."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from opengidd.core.errors import InputError
from opengidd.survey.clean import clean
from opengidd.survey.gmd import read_gmd
from opengidd.survey.harmonised import Survey
from opengidd.survey.mapped import read_mapped
from opengidd.survey.mapping import mapping_for
from opengidd.survey.settings import SurveySettings


def load_survey(
    country: str, settings: SurveySettings, path: Path, tables: Mapping[str, Path]
) -> Survey:
    """Read the harmonised file or the mapping at `path`. `tables` are a mapping's files."""
    if settings.mapping is None:
        raw = read_gmd(path, country, settings)
    else:
        raw = read_mapped(mapping_for(path, country, settings.year, tables), path)
    if raw.country != country:
        raise InputError(
            f"{path}: this is a survey of {raw.country}, but the config lists it under {country}. "
            "Correct one of them."
        )
    raw = replace(raw, welfare_type=settings.welfare_type or raw.welfare_type)
    return clean(raw, settings.max_dropped)
