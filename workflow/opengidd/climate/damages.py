"""Damage functions by country, and their means by model region."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from opengidd.climate.settings import Channels
from opengidd.core.arrays import Floats
from opengidd.core.errors import InputError, listing
from opengidd.core.notes import Note

CHANNELS = ("farm", "heat_farm", "heat_industry", "heat_services", "land")
POWERS = ("x1", "x2", "x3")
WORST = 0.9
"""No damage takes more than this share. The published cubics would sink Singapore several times."""


@dataclass(frozen=True)
class Damages:
    coefficients: Floats
    """(country, channel, power): of warming above `reference`."""
    weights: Floats
    """(channel, country, region): each country's part of its region."""
    reference: float
    origins: pd.DataFrame
    """By country and channel: whose estimate it has."""

    def by_country(self, warming: float, start: float) -> Floats:
        """Return each channel's relative change since warming was `start` (country, channel)."""
        now, then = ((level - self.reference) ** np.arange(1, 4) for level in (warming, start))
        return np.maximum(self.coefficients @ (now - then), -WORST)

    def by_region(self, warming: float, start: float) -> dict[str, Floats]:
        """Return log changes."""
        means = np.einsum("ck,kcr->kr", self.by_country(warming, start), self.weights)
        return dict(zip(CHANNELS, np.log1p(means), strict=True))


def assign_damages(
    table: pd.DataFrame,
    source: object,
    countries: pd.DataFrame,
    members: pd.DataFrame,
    regions: tuple[str, ...],
    channels: Channels,
    scale: float,
    reference: float,
) -> tuple[Damages, list[Note]]:
    """Give every country of the model a function for each channel that the table has.

    `table` is indexed by channel and by a country's or GTAP region's code. A country takes its own
    row, its GTAP region's, or else the mean of the other countries of its reporting region.
    """
    codes = members.index
    region = countries.loc[codes, "region"]
    candidates = (codes + " " + countries.loc[codes, "gtap_codes"].fillna("")).str.upper()
    coefficients = np.zeros((len(codes), len(CHANNELS), len(POWERS)))
    origins = pd.DataFrame("", codes, list(CHANNELS))
    notes = []
    for k, channel in enumerate(CHANNELS):
        if not getattr(channels, channel.partition("_")[0]):
            continue
        if channel not in table.index.get_level_values(0):
            notes.append(Note("climate", "", f"{source} has no '{channel}': that damage is zero."))
            continue
        known = table.loc[channel]
        origin = candidates.map(lambda text, known=known: _first(text.split(), known.index))
        own = known.reindex(origin.to_numpy()).set_axis(codes)
        own = own.fillna(own.groupby(region).transform("mean"))
        if own.isna().any(axis=None):
            raise InputError(
                f"{source}: no '{channel}' for {listing(codes[own.isna().any(axis=1)])}, nor for "
                "any country of the same region. Add their rows; zeros mean no damage."
            )
        coefficients[:, k] = scale * own[list(POWERS)]
        origins[channel] = np.where(origin == "", "the mean of " + region, origin)
    for country, row in origins.iterrows():
        if borrowed := sorted(set(row) - {"", country}):
            message = f"No damage estimate of its own; it takes {listing(borrowed)}."
            notes.append(Note("climate", country, message))

    within = members["region"].to_numpy()[:, None] == np.array(regions)
    slices = ["nonfarm" if c in ("heat_industry", "heat_services") else "farm" for c in CHANNELS]
    weights = np.array([within * members[f"{s}_slice"].to_numpy()[:, None] for s in slices])
    return Damages(coefficients, weights, reference, origins), notes


def _first(codes: list[str], known: pd.Index) -> str:
    return next((code for code in codes if code in known), "")
