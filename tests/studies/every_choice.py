"""Solve the open world to 2050 from every base year, under every SSP and with every choice.

python -m tests.studies.every_choice DATA
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product
from pathlib import Path

from tests.cge.responses import FREE_TRADE, Runs
from tests.support import ROOT, World, make_plan, open_world

from opengidd.core.errors import OpenGIDDError

CONFIG = ROOT / "config" / "world.yaml"
DEMANDS = ("eles", "cde", "aidads")
RULES = ("saving_driven", "equal_returns", "fixed_shares")


def ends(values, form):
    low, high = values.idxmin(), values.idxmax()
    return f"{values[low]:{form}} ({low}) to {values[high]:{form}} ({high})"


def solve(world, label, **settings):
    try:
        runs = Runs(world, **settings)
        gaps, rates = 100 * runs.gap(FREE_TRADE), runs.last()["real_exchange_rate"]
    except OpenGIDDError as error:
        print(label, "FAILS:", error, flush=True)
        return False
    found = f"real exchange rate {ends(rates, '.2f')}; free trade {ends(gaps, '+.1f')} percent"
    print(f"{label}: {found}", flush=True)
    return True


def choices(demand, rule):
    return {"model": {"demand": demand}, "closure": {"investment": rule}}


def from_year(data, base):
    """On the preset's growth; and each year takes another SSP, demand system and rule in turn."""
    years = {"years": {"base": base, "output": 2050}, "scenarios": {}}
    ssp, demand, rule = f"SSP{base % 5 + 1}", DEMANDS[base % 3], RULES[base // 3 % 3]
    world = open_world(CONFIG, data, base, ssp=ssp)
    return [
        solve(World(make_plan(CONFIG, data, overrides=years)), f"{base}"),
        solve(world, f"{base} {ssp} {demand} {rule}", **choices(demand, rule)),
    ]


def under_each_ssp(data):
    names = [f"SSP{number}" for number in range(1, 6)]
    return [solve(open_world(CONFIG, data, ssp=ssp), f"2017 {ssp}") for ssp in names]


def with_each_choice(data):
    world = open_world(CONFIG, data)
    solved = [solve(world, f"2017 {d} {r}", **choices(d, r)) for d, r in product(DEMANDS, RULES)]
    return [*solved, solve(world, "2017 gtap", model="gtap")]


def main(data):
    with ProcessPoolExecutor(2) as pool:
        others = [pool.submit(study, data) for study in (with_each_choice, under_each_ssp)]
        by_year = pool.map(partial(from_year, data), range(2000, 2024))
        return not all(map(all, [*by_year, *(each.result() for each in others)]))


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
