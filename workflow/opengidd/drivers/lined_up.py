"""A published distribution, brought to the base year."""

from dataclasses import dataclass

from opengidd.measures.distribution import SmoothDistribution


@dataclass(frozen=True)
class LinedUp:
    distribution: SmoothDistribution
    welfare_type: str
    year: float
    """Of the nearest survey."""
