"""Head counts behind the database's wage bills, by sector and skill."""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit, logit

from opengidd.accounts.database import Database
from opengidd.accounts.roles import Roles
from opengidd.cge.state import State
from opengidd.core.arrays import Floats, ratio
from opengidd.core.errors import InputError
from opengidd.core.notes import Note
from opengidd.drivers.regions import RegionPaths

PREMIUM_RANGE = (0.25, 15.0)


@dataclass(frozen=True)
class Workforce:
    premium: Floats
    """Non-farm over farm pay per worker in the base year (r), the same for both skills."""
    growth: Floats
    """Log index of each kind of labour (year, r, f); zero for other factors."""
    workers: Floats
    wage_bill: Floats
    paid: Floats
    segments: Floats
    """Marks the factors and activities of each skill and sector: (skill, sector, f, a)."""

    def measure(self, state: State) -> tuple[Floats, Floats]:
        """Return pay per worker (r, skill, sector; farm first), and farm shares (r, skill)."""
        quantity = ratio(state.demand.factors / np.exp(state.prices.paid), self.paid)
        workers = np.tensordot(self.workers * quantity, self.segments, ([1, 2], [2, 3]))
        pay = self.wage_bill * quantity * np.exp(state.prices.earned)
        wage = ratio(np.tensordot(pay, self.segments, ([1, 2], [2, 3])), workers, np.nan)
        # Where a sector employs none of a skill, its wage is that of the other sector.
        wage = np.where(np.isnan(wage), wage[..., ::-1], wage)
        return wage, ratio(workers[..., 0], workers.sum(2))


def count_workers(data: Database, roles: Roles, paths: RegionPaths) -> tuple[Workforce, list[Note]]:
    """Find the wage premium at which wage bills give each region's share of workers on farms."""
    kinds = np.array([roles.of("unskilled"), roles.of("skilled")], float)
    people = np.stack([paths.unskilled, paths.skilled], axis=2)
    notes = []
    if not kinds.any():
        raise InputError(f"{data.source}: no factor is labour. Set accounts.factors.")
    if not kinds.any(1).all():
        kinds[:] = kinds.sum(0)
        people[:] = people.sum(2, keepdims=True)
        notes.append(Note("cge", "", "The database has one kind of labour: no skill gap moves."))
    segments = np.einsum("kf,ja->kjfa", kinds, np.array([roles.farm, ~roles.farm], float))
    bills = np.tensordot(data.factor_basic, segments, ([1, 2], [2, 3]))
    empty = (bills.sum(2) == 0) | (people[0] == 0)
    if empty.any():
        r, skill = np.argwhere(empty)[0]
        raise InputError(
            f"{data.source}: region {data.regions[r]} has no {('unskilled', 'skilled')[skill]} "
            "labour, here or in the drivers. Check its factor payments and education."
        )

    def farm_share(log_premium: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            by_skill = expit(logit(bills[..., 0] / bills.sum(2)) + log_premium[:, None])
        return (by_skill * people[0]).sum(1) / people[0].sum(1)

    low, high = (np.full(len(data.regions), np.log(end)) for end in PREMIUM_RANGE)
    for _ in range(60):
        middle = (low + high) / 2
        below = farm_share(middle) < paths.farm_employment_share
        low, high = np.where(below, middle, low), np.where(below, high, middle)
    premium = np.where(np.isnan(paths.farm_employment_share), 1.0, np.exp(low))
    missed = ~(np.abs(farm_share(np.log(premium)) - paths.farm_employment_share) < 1e-6)
    notes += [
        Note(
            "cge",
            data.regions[r],
            f"The farm employment share is missing or out of reach; non-farm pay is taken as "
            f"{premium[r]:.2f} times farm pay.",
        )
        for r in np.flatnonzero(missed)
    ]

    labour = kinds.sum(0) > 0
    skill_of = kinds.argmax(0)
    heads = data.factor_basic * np.where(roles.farm, premium[:, None, None], 1.0) * labour[:, None]
    per_head = people[0] / (heads.sum(2) @ kinds.T)
    workforce = Workforce(
        premium=premium,
        growth=np.log(people / people[0])[..., skill_of] * labour,
        workers=heads * per_head[:, skill_of, None],
        wage_bill=1e6 * data.factor_basic,
        paid=data.factor_paid,
        segments=segments,
    )
    return workforce, notes
