"""The `demand` section of a config."""

from typing import Annotated, Literal, Self

from pydantic import Field, NonNegativeFloat, model_validator

from opengidd.core.settings import ByForm, OneOrMore, Settings
from opengidd.demand.aidads import GOODS, Aidads, aidads

_ByGood = tuple[NonNegativeFloat, NonNegativeFloat, NonNegativeFloat]


class OwnParameters(Settings):
    """Each list is for food, other goods and services, in 2021 PPP dollars a day."""

    alpha: _ByGood
    """Shares of discretionary spending at subsistence."""
    beta: _ByGood
    """The same for the very rich."""
    gamma: _ByGood
    """Subsistence."""
    kappa: float
    """The constant of the utility function."""

    @model_validator(mode="after")
    def _are_preferences(self) -> Self:
        for name in ("alpha", "beta"):
            if abs(sum(getattr(self, name)) - 1) > 0.005:
                raise ValueError(f"{name} must add up to 1.")
        for good, poor, rich in zip(GOODS, self.alpha, self.beta, strict=True):
            if poor + rich == 0:
                raise ValueError(f"make alpha or beta positive for {good}.")
        return self

    @property
    def preferences(self) -> Aidads:
        return aidads(self.alpha, self.beta, self.gamma, self.kappa)


Parameters = Annotated[Literal["published", "estimated"] | OwnParameters, ByForm(str, object)]


class PriceRise(Settings):
    """Cranfield's experiment: dearer food in the base year, with no change in spending."""

    rise: Annotated[float, Field(gt=-0.9, le=10)] = 0.05
    """Of the price of food; 0.05 is 5 percent."""
    headcounts: OneOrMore[Annotated[float, Field(gt=0, lt=1)]] = [0.15, 0.25, 0.40]
    """Beside the poverty lines, each country also gets the lines that count these shares poor."""


class DemandSettings(Settings):
    parameters: Parameters = "published"
    """World preferences: Cranfield's Table 3, `estimated` from ICP 2017, or your own."""
    budget_shares: Literal["accounts", "icp"] = "accounts"
    """What each country is calibrated to: the database's private spending, or ICP 2017."""
    food_price_experiment: PriceRise = PriceRise()
    """Written to `tables/food_price_*.csv`."""

    @property
    def reads_icp(self) -> bool:
        return self.parameters == "estimated" or self.budget_shares == "icp"
