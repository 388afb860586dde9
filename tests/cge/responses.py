"""A baseline, and how far shocks move the last year from it."""

from functools import partial

from tests.support import project

from opengidd.cge.settings import CgeSettings, for_projection
from opengidd.cge.shock_settings import Shock

FREE_TRADE = {"variable": "import_tariff", "scale_rate": 0, "phase_in": (2027, 2032)}


def productivity(scale, regions):
    return {"variable": "factor_productivity", "scale": scale, "region": regions}


class Runs:
    def __init__(self, world, model="linkage", **settings):
        settings = CgeSettings(model=for_projection(model), **settings)
        accounts = world.accounts
        self.run = partial(project, accounts.data, accounts.roles, world.paths, settings, "test")
        self.baseline = self.run()
        self.regions = list(accounts.data.regions)

    def last(self, shock=None):
        done = self.run([Shock(**shock)], self.baseline.baseline) if shock else self.baseline
        return done.regions.groupby("region", sort=False).last()

    def gap(self, shock, column="gdp"):
        return self.last(shock)[column] / self.last()[column] - 1
