"""One published figure beside its computed counterpart."""

from typing import NamedTuple


class Figure(NamedTuple):
    """A figure is reproduced when `computed` is within `tolerance` of `published`."""

    paper: str
    table: str
    item: str
    published: float
    computed: float
    tolerance: float
