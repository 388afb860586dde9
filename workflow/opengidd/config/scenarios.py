"""Scenarios as a config writes them, and as a run needs them: each whole, with its baseline."""

import re
from collections.abc import Mapping
from itertools import product
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, StringConstraints, model_serializer, model_validator

from opengidd.cge.settings import Closure, ExtraGrowth, ModelSettings, Revenue, for_projection
from opengidd.cge.shock_settings import Shock
from opengidd.climate.settings import ClimateSettings, Warming
from opengidd.core.errors import listing
from opengidd.core.settings import ByForm, OneOrMore, Settings
from opengidd.drivers.settings import GrowthSettings, Schooling, Selection
from opengidd.micro.settings import HouseholdOverrides, Transfer

ScenarioName = Annotated[str, StringConstraints(pattern=r"^[A-Za-z][A-Za-z0-9_-]{0,63}$")]
Label = Annotated[str, StringConstraints(pattern=r"^[A-Za-z0-9_-]{1,20}$")]
ClimateOrSwitch = Annotated[bool | ClimateSettings, ByForm(bool, object)]


class ScenarioSettings(Settings):
    """What a scenario leaves out, it takes from those that it extends, and then from the config."""

    extends: OneOrMore[str] = []
    """Scenarios to start from, in order. Shocks are added to theirs, and sections are merged."""
    title: Annotated[str, StringConstraints(min_length=1, max_length=80)] | None = None
    """What the report, the briefs and the workbook call it. It is not inherited."""
    shocks: list[Shock] = []
    """Applied in order, each to what the last left."""
    climate: ClimateOrSwitch = False
    """Climate damages: true, or any keys of the config's `climate` to change."""
    revenue: Revenue = "households"
    """What added revenue pays for, and what lost revenue costs: `households` in proportion to their
    incomes, an equal `dividend` for each person, `government`, or `investment`."""
    tax_replacement: bool | OneOrMore[str] = False
    """Regions (or true, for all) that take `revenue: households`, whatever the others do."""
    extra_growth: OneOrMore[ExtraGrowth] = []
    """Faster or slower growth for some countries, compared with the baseline."""
    schooling: Schooling | None = None
    """More schooling, at the baseline's productivity."""
    population: str | None = None
    """An SSP's population, such as `SSP1`, or a table's, at the baseline's productivity."""
    transfer: Transfer | None = None
    """A payment to households. It replaces an inherited one whole."""
    attribute: bool = False
    """Split the effect among groups of shocks, damages and the transfer. It is not inherited."""
    ssp: str | None = None
    """Another growth path. This key and those below give the scenario a baseline of its own."""
    growth: GrowthSettings | None = None
    """Keys of `drivers.growth` to change."""
    gdp: str | None = None
    """Another GDP table. Countries and years that it lacks follow the config's own path."""
    select: Selection | None = None
    """The rows to read of its GDP table, such as `{scenario: SSP3}`."""
    model: Annotated[ModelSettings | None, BeforeValidator(for_projection)] = None
    """Replaces the config's `model`."""
    closure: Closure | None = None
    """Keys of the config's `closure` to change."""
    microsimulation: HouseholdOverrides | None = None
    """Keys of the config's `microsimulation` to change."""

    @model_serializer
    def _only_what_was_given(self) -> dict[str, Any]:
        """A default written out would override what the scenario inherits."""
        return {
            key: _as_given(getattr(self, key)) for key, _ in self if key in self.model_fields_set
        }


def _as_given(value: Any) -> Any:
    if isinstance(value, list):
        return [_as_given(item) for item in value]
    return value.model_dump(exclude_unset=True) if isinstance(value, Settings) else value


def _named_by_value(given: Any) -> Any:
    """Let a list stand for a mapping, where each item is its own name."""
    if isinstance(given, dict):
        return given
    items = given if isinstance(given, list) else [given]
    if any(isinstance(item, dict | list) for item in items):
        raise ValueError("name each path, as in {hot: {2050: 3.0}}.")
    for whole in (False, True):
        names = [_name_of(item, whole) for item in items]
        if len(set(names)) == len(names):
            return dict(zip(names, items, strict=True))
    alike = [item for item, name in zip(items, names, strict=True) if names.count(name) > 1]
    raise ValueError(f"{listing(alike)} would get one name. Name each, as in {{low: {alike[0]}}}.")


def _name_of(item: object, whole: bool) -> str:
    """A file's name is cut at its first dot or, if it must be `whole`, at its last."""
    if isinstance(item, int | float):
        return f"{item:g}C".replace(".", "p")
    file = str(item).rpartition("/")[2]
    stem = (file.rpartition(".")[0] or file).replace(".", "p") if whole else file.partition(".")[0]
    return re.sub(r"\W", "_", stem, flags=re.ASCII)


class Sweep(Settings):
    """A climate scenario for each combination, named like `SSP1_2p5C_farm`."""

    extends: OneOrMore[str] = []
    """Scenarios that each one starts from."""
    ssp: OneOrMore[Label] = []
    """Growth paths, each with a baseline of its own."""
    warming: Annotated[
        dict[Label, Warming],
        BeforeValidator(_named_by_value, dict[Label, Warming] | OneOrMore[float | str]),
    ] = {}
    """Values of `climate.warming`: a list, or a mapping that names each."""
    damages: dict[Label, ClimateSettings] = {}
    """Named sets of `climate` keys, such as `damages`, `channels` and `scale`."""

    @model_validator(mode="after")
    def _has_something_to_vary(self) -> Self:
        if not (self.ssp or self.warming or self.damages):
            raise ValueError("give at least one of ssp, warming and damages.")
        if (
            count := max(len(self.ssp), 1) * max(len(self.warming), 1) * max(len(self.damages), 1)
        ) > 1000:
            raise ValueError(f"it has {count:,} scenarios, and the limit is 1,000. Split it.")
        return self

    def scenarios(self) -> Mapping[str, dict[str, Any]]:
        axes: list[dict[str, dict[str, Any]]] = [
            {name: {"ssp": name} for name in self.ssp},
            {name: {"warming": path} for name, path in self.warming.items()},
            {name: _as_given(keys) for name, keys in self.damages.items()},
        ]
        result = {}
        for growth, warming, damages in product(*(list(a.items()) or [("", {})] for a in axes)):
            name = "_".join(filter(None, (growth[0], warming[0], damages[0])))
            name = name if name[0].isalpha() else f"warming_{name}"
            if name in result:
                raise ValueError(
                    f"sweep: two of its scenarios would be named {name}. Rename a part."
                )
            result[name] = {
                "extends": self.extends,
                "climate": damages[1] | warming[1],
                **growth[1],
            }
        return result
