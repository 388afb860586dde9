"""The paper's estimates, and the dollars in which they are counted."""

from opengidd.demand.aidads import aidads

US_PRICES = {1996: 156.9, 2017: 245.12, 2021: 270.97}
"""The Bureau of Labor Statistics' CPI-U, yearly averages."""

TABLE_3 = ((0.730, 0.181, 0.090), (0.000, 0.311, 0.689), (0.346, 0.039, 0.000), 2.783)
"""Alpha, beta, gamma and kappa, in hundreds of 1996 dollars a year (Table 1 says thousands)."""


def daily_dollars(year: int) -> float:
    """Return what one dollar a year, at that year's prices, is in 2021 dollars a day."""
    return US_PRICES[2021] / US_PRICES[year] / 365


PUBLISHED = aidads(*TABLE_3).in_units(100 * daily_dollars(1996))
"""In the units of welfare: 2021 PPP dollars a day."""
