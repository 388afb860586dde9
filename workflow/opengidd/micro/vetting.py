"""Find the surveys that fall back to deciles, before any of them reaches the database."""

from collections.abc import Callable, Mapping
from typing import Any

from opengidd.core.errors import InputError
from opengidd.core.fallback import Failed, attempt
from opengidd.core.notes import Note
from opengidd.drivers.lined_up import LinedUp


def find_fallbacks(
    trials: Mapping[str, Callable[[], Any]], lined_up: Mapping[str, LinedUp]
) -> tuple[dict[str, str], list[Note]]:
    """Run each country's trial. Returns why each that failed, or gave `Failed`, did so."""
    outcomes = {country: attempt(True, trial) for country, trial in trials.items()}
    reasons = {c: each.reason for c, each in outcomes.items() if isinstance(each, Failed)}
    for country in sorted(set(reasons) - set(lined_up)):
        raise InputError(
            f"{reasons[country]}\n{country} cannot fall back, as the distributions driver has no "
            "deciles for it. Add them, or correct the survey."
        )
    notes = [
        Note("survey", country, f"The survey is NOT USED; deciles stand in for it. {reason}")
        for country, reason in reasons.items()
    ]
    return reasons, notes
