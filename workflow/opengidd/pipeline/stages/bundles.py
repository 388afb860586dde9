"""Named groups of a stage's arguments. Planning a run makes them, and so they import no model."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    import pandas as pd

    from opengidd.climate.read import Climate
    from opengidd.core.arrays import Floats
    from opengidd.cube.parts import Part
    from opengidd.demand.aidads import Aidads
    from opengidd.drivers.demography import Demography
    from opengidd.micro.by_rank import ByRank
    from opengidd.micro.prepare import Prepared
    from opengidd.micro.settings import Assignment, PassThrough, Transfer
    from opengidd.pipeline.stages.anchors import Observed
    from opengidd.pipeline.stages.drivers import National
    from opengidd.pipeline.work import Handle
    from opengidd.uncertainty.errors import Errors


class WorldHouseholds(NamedTuple):
    """All that is known of every country's people."""

    surveys: Mapping[str, Handle[tuple[Prepared, float] | None]]
    stand_ins: Mapping[str, str] | None
    """The files of synthetic households."""
    fallbacks: Mapping[str, str]
    reconciliation: pd.DataFrame | None
    demography: Demography
    national: National
    preferences: Mapping[str, Aidads]
    observed: Observed | None
    by_rank: Mapping[str, ByRank]


class ScenarioOutlook(NamedTuple):
    """What happens to them."""

    name: str
    linkage: pd.DataFrame
    """With the rows of its baseline."""
    settings: Assignment
    transfer: Transfer | None
    damage_elasticity: float
    damaged: Part | None
    """The results of its damages alone, where they are unequal and it has more than those."""


class PastErrors(NamedTuple):
    errors: Errors | None
    survey_years: Mapping[str, Mapping[int, float]]
    """The nearest survey to each year that is anchored."""
    pass_through: PassThrough
    growth_known_until: int


class DrawnClimate(NamedTuple):
    warmed: tuple[Climate, Floats] | None
    """The climate of a scenario with damages, and the warming that it was solved with."""
    bootstrap: Path | None
    alone: bool
    """Whether the scenario has nothing but the damages."""


class Provenance(NamedTuple):
    credits: list[str]
    fallbacks: Mapping[str, str]
    fictional: bool
    whole_world: bool
    """Otherwise the run has only some countries, whose total is no world and no region."""
    titles: Mapping[str, str]
    groups: Mapping[str, list[str]]
    inputs: Sequence[tuple[Path, str]] = ()
    """The input files, with their public names."""
