"""Which of the three consumer goods each commodity belongs to."""

import re

import numpy as np

from opengidd.accounts.database import Database
from opengidd.core.arrays import Flags, Ints

FOOD, OTHER_GOODS, SERVICES = range(3)

_CODES = {
    FOOD: "pdr wht gro v_f osd c_b ocr ctl oap rmk fsh cmt omt vol mil pcr sgr ofd b_t",
    OTHER_GOODS: "pfb wol frs coa oil gas omn oxt tex wap lea lum ppp p_c crp chm bph rpp nmm i_s "
    "nfm fmp mvh otn ele eeq ome omf",
    SERVICES: "ely gdt wtr cns trd afs otp wtp atp whs cmn ofi ins isr rsa obs ros osg edu hht dwe",
}
"""GTAP's own sectors, of releases 6 to 11."""
_GOOD_OF = {code: good for good, codes in _CODES.items() for code in codes.split()}

# Words in usual names.
_FOOD = r"food|meat|dairy|milk|sugar|bever|bev_?tob|veg_?(etable)?_?oil|fish|rice"
_NOT_FOOD = r"forest|fib(re|er)|cotton|wool|non_?food"
_SERVICES = r"serv|svc|util|dwell|transcomm|electricity|^(c_)?(ser|srv|water|trade)$"


def consumer_goods(data: Database, farm: Flags, food: Flags | None, services: Flags | None) -> Ints:
    """Return each commodity's index into `GOODS`.

    What the user does not list goes with most of the GTAP sectors that it holds, and failing that
    by its name. By name, food also takes what farms mainly make, and services the margins.
    """
    votes = _votes(data)
    decided = 2 * votes.max(1) > votes.sum(1)

    def named(pattern: str) -> Flags:
        return np.array([bool(re.search(pattern, name.lower())) for name in data.commodities])

    if food is None:
        by_name = (farm[data.main_maker] | named(_FOOD)) & ~named(_NOT_FOOD)
        food = np.where(decided, votes.argmax(1) == FOOD, by_name & ~named(r"serv"))
        food = food if services is None else food & ~services
    if services is None:
        by_name = named(_SERVICES) | np.isin(data.commodities, data.margins)
        services = np.where(decided, votes.argmax(1) == SERVICES, by_name)
    return np.where(food, FOOD, np.where(services, SERVICES, OTHER_GOODS))


def _votes(data: Database) -> Ints:
    """Count the GTAP sectors of each good that each commodity holds (c, good)."""
    votes = np.zeros((len(data.commodities), len(_CODES)), int)
    for code, name in (data.original_commodities or {c: c for c in data.commodities}).items():
        if (good := _GOOD_OF.get(code.lower().removeprefix("c_"))) is not None:
            votes[data.commodities.index(name), good] += 1
    return votes
