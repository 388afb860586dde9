"""Move households between farming and other work (Bussolo et al. 2008, section 3.3)."""

from dataclasses import fields
from typing import Any, TypeVar

import numpy as np

from opengidd.core.arrays import Floats, Ints, order_of, ratio, totals_by
from opengidd.micro.population import Households, Population, Workers

T = TypeVar("T", Households, Workers)


def target_farm_shares(base: Workers, macro_base: Floats, macro_now: Floats) -> Floats:
    """Return the shares of unskilled and of skilled workers that should be in farming.

    The survey's base-year odds of farm work move as the macro odds do.
    """
    farm, nonfarm = base.counts.reshape(2, 2).T
    farm = farm * ratio(macro_now, macro_base, 1.0)
    nonfarm = nonfarm * ratio(1 - macro_now, 1 - macro_base, 1.0)
    return ratio(farm, farm + nonfarm)


def migrate(population: Population, farm_shares: Floats) -> Population:
    """Meet the farm share of the unskilled, and then that of the skilled.

    With one target for both, the educated would leave first and no skilled farmer would remain.
    """
    for skilled, share in zip((False, True), farm_shares, strict=True):
        population = _move(population, skilled, share)
    return population


def _move(population: Population, skilled: bool, farm_share: float) -> Population:
    """Move households, likeliest first, each with all its workers of that skill and sector.

    The last household is split in two, so that the share is met exactly.
    """
    homes, workers = population.households, population.workers
    concerned = workers.weight * (workers.skilled == skilled)
    total = concerned.sum()
    excess = concerned @ workers.farm - farm_share * total
    if abs(excess) <= 1e-12 * total:
        return population
    leave_farming = excess > 0
    can_move = (workers.farm == leave_farming) & (workers.skilled == skilled)
    movable = totals_by(workers.household, workers.weight * can_move, len(homes.people))
    queue = np.flatnonzero(movable > 0)
    scores = homes.nonfarm_score[queue] * (-1 if leave_farming else 1)
    queue = queue[order_of(scores)]
    queued = movable[queue]
    ahead = queued.cumsum() - queued
    queue = queue[: ahead.searchsorted(abs(excess))]
    last = queue[-1]
    part = min((abs(excess) - ahead[queue.size - 1]) / movable[last], 1.0)

    # The part of the last household that stays is added as a new one. The copies are then changed.
    rows = np.flatnonzero(workers.household == last)
    new_homes = _append(homes, np.array([last]), people=[homes.people[last] * (1 - part)])
    added = np.full(rows.size, len(homes.people))
    new_workers = _append(workers, rows, household=added, weight=workers.weight[rows] * (1 - part))
    new_homes.people[last] *= part
    new_workers.weight[rows] *= part
    new_homes.farm[queue[homes.skilled[queue] == skilled]] = not leave_farming
    moves = np.zeros(len(homes.people), bool)
    moves[queue] = True
    moving = np.flatnonzero(moves[workers.household] & can_move)
    new_workers.farm[moving] = new_workers.farm_part[moving] = not leave_farming
    new_workers.earnings[moving] = workers.earnings_elsewhere[moving]
    new_workers.earnings_elsewhere[moving] = workers.earnings[moving]
    return Population(new_homes, new_workers)


def _append(table: T, rows: Ints, **instead: Any) -> T:
    """Repeat some rows at the end, with some of their columns given anew."""
    columns = {field.name: getattr(table, field.name) for field in fields(table)}
    added = {name: column[rows] for name, column in columns.items()} | instead
    return type(table)(**{name: np.concatenate([columns[name], added[name]]) for name in columns})
