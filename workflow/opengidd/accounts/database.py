"""A GTAP-shaped database, in millions of dollars.

Axes are named by letter: r region, c commodity, a activity, f factor, m margin commodity,
s source, d destination, and u user: the activities, then private, government and investment.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, Self

from opengidd.core.arrays import Floats, Ints

PRIVATE, GOVERNMENT, INVESTMENT = -3, -2, -1
FIRMS = slice(None, -3)
FINAL_USERS = ("private", "government", "investment")
FINAL_BUYERS = ("households", "government", "investment")
"""As shocks and tables name them."""

Mobility = Literal["mobile", "sluggish", "fixed"]
MOBILITIES: tuple[Mobility, ...] = ("mobile", "sluggish", "fixed")


@dataclass(frozen=True)
class Elasticities:
    """Behavioural parameters, with GTAP's signs: those of transformation are negative."""

    top: Floats  # ESBT (r, a): value added against intermediates
    intermediate: Floats  # ESBC (r, a)
    value_added: Floats  # ESBV (r, a)
    make: Floats  # ETRQ (r, a): among an activity's products
    sourcing: Floats  # ESBQ (r, c): the inverse elasticity among a commodity's makers
    armington: Floats  # ESBD (r, c): domestic against imported
    import_source: Floats  # ESBM (r, c)
    government: Floats  # ESBG (r)
    investment: Floats  # ESBI (r)
    margin: Floats  # ESBS (m)
    cde_substitution: Floats  # SUBP (r, c)
    cde_expansion: Floats  # INCP (r, c)
    factor_transformation: Floats  # ETRE (r, f)
    return_flexibility: Floats  # RFLX (r)


@dataclass(frozen=True)
class Database:
    """The flows of one year. 'Basic' values are before the buyer's taxes, 'paid' ones after."""

    source: str
    regions: tuple[str, ...]
    commodities: tuple[str, ...]
    activities: tuple[str, ...]
    factors: tuple[str, ...]
    margins: tuple[str, ...]
    mobility: tuple[Mobility, ...]

    domestic_basic: Floats  # VDFB, VDPB, VDGB, VDIB (r, c, u)
    domestic_paid: Floats  # VDFP ...
    imported_basic: Floats  # VMFB ...
    imported_paid: Floats  # VMFP ...
    factor_earned: Floats  # EVOS (r, f, a): after income tax
    factor_basic: Floats  # EVFB
    factor_paid: Floats  # EVFP
    make_supplied: Floats  # MAKS (r, c, a): before output tax
    make_basic: Floats  # MAKB
    exports_basic: Floats  # VXSB (c, s, d)
    exports_fob: Floats  # VFOB
    imports_cif: Floats  # VCIF
    imports_basic: Floats  # VMSB: after tariffs
    margin_use: Floats  # VTWR (m, c, s, d)
    margin_supply: Floats  # VST (r, m)
    saving: Floats  # SAVE (r): net of depreciation
    depreciation: Floats  # VDEP (r)
    capital_stock: Floats  # VKB (r)
    population: Floats  # POP (r), millions; ones where the file has none
    utility_scale: Floats  # DPSM (r)

    elasticities: Elasticities
    original_regions: dict[str, str] = field(default_factory=dict)
    """The region that holds each region of the full release, by lower-case code."""
    original_commodities: dict[str, str] = field(default_factory=dict)
    """Likewise, the commodity that holds each of its commodities."""
    equal_returns: bool = True
    """RDLT: whether the parameter file asks investment to make expected returns move alike."""
    year: int | None = None
    """The year of the flows, where the file states it."""

    def with_sectors_renamed(self, new: Mapping[str, str]) -> Self:
        def renamed(names: tuple[str, ...]) -> tuple[str, ...]:
            return tuple(new.get(name, name) for name in names)

        return replace(
            self,
            commodities=renamed(self.commodities),
            activities=renamed(self.activities),
            margins=renamed(self.margins),
            original_commodities={
                code: new.get(name, name) for code, name in self.original_commodities.items()
            },
        )

    @property
    def size(self) -> str:
        counts = (len(self.regions), len(self.commodities), len(self.activities), len(self.factors))
        return "{} regions, {} commodities, {} activities and {} factors".format(*counts)

    @property
    def margin_index(self) -> list[int]:
        return [self.commodities.index(name) for name in self.margins]

    @property
    def main_product(self) -> Ints:
        """The commodity that each activity makes most of, worldwide (a)."""
        return self.make_basic.sum(0).argmax(0)

    @property
    def main_maker(self) -> Ints:
        """The activity that makes most of each commodity, worldwide (c)."""
        return self.make_basic.sum(0).argmax(1)

    @property
    def purchases(self) -> Floats:
        """What each user pays for each commodity (r, c, u)."""
        return self.domestic_paid + self.imported_paid

    @property
    def costs(self) -> Floats:
        """What each activity pays for all its inputs (r, a)."""
        return self.purchases[..., FIRMS].sum(1) + self.factor_paid.sum(1)

    @property
    def home_sales(self) -> Floats:
        """Sales to domestic users and to the world transport pool, at basic prices (r, c)."""
        sales = self.domestic_basic.sum(2)
        sales[:, self.margin_index] += self.margin_supply
        return sales

    @property
    def sales(self) -> Floats:
        """All sales at basic prices (r, c)."""
        return self.home_sales + self.exports_basic.sum(2).T

    @property
    def gdp(self) -> Floats:
        """Value added plus all indirect taxes (r)."""
        return (
            self.factor_paid.sum((1, 2))
            + (self.purchases - self.domestic_basic - self.imported_basic).sum((1, 2))
            + (self.make_basic - self.make_supplied).sum((1, 2))
            + (self.exports_fob - self.exports_basic).sum((0, 2))
            + (self.imports_basic - self.imports_cif).sum((0, 1))
        )

    @property
    def income(self) -> Floats:
        """GDP less depreciation (r)."""
        return self.gdp - self.depreciation

    @property
    def consumption(self) -> Floats:
        """Private and government spending (r)."""
        return self.purchases[..., [PRIVATE, GOVERNMENT]].sum((1, 2))
