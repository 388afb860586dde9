"""Which of the three consumer goods each commodity belongs to."""

import re

import numpy as np

from opengidd.accounts.database import Database
from opengidd.core.arrays import Flags, Ints

FOOD, OTHER_GOODS, SERVICES = range(3)

# Words in usual names, and GTAP's own three-letter codes.
_FOOD = r"food|meat|dairy|milk|sugar|bever|fish|rice|^(c_)?(fsh|cmt|omt|vol|mil|pcr|sgr|ofd|b_t)$"
_NOT_FOOD = r"forest|fib(re|er)|cotton|wool|non_?food|^(c_)?(frs|pfb|wol)$"
_SERVICES = (
    r"serv|svc|util|dwell|transcomm|electricity|^(c_)?(ser|srv|water|trade|ely|gdt|wtr|cns|trd|afs"
    r"|otp|wtp|atp|whs|cmn|ofi|ins|isr|rsa|obs|ros|osg|edu|hht|dwe)$"
)


def consumer_goods(data: Database, farm: Flags, food: Flags | None, services: Flags | None) -> Ints:
    """Return each commodity's index into `GOODS`. What the user does not list follows its name.

    Food also takes what farms mainly make, and services take the transport margins.
    """

    def named(pattern: str) -> Flags:
        return np.array([bool(re.search(pattern, name.lower())) for name in data.commodities])

    if food is None:
        food = (farm[data.make_basic.sum(0).argmax(1)] | named(_FOOD)) & ~named(_NOT_FOOD)
        food = food & ~(named(r"serv") if services is None else services)
    if services is None:
        services = named(_SERVICES) | np.isin(data.commodities, data.margins)
    return np.where(food, FOOD, np.where(services, SERVICES, OTHER_GOODS))
