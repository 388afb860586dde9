"""Work out each scenario in full, with the baselines and partial runs that it needs."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, NamedTuple

from opengidd.cge.settings import CgeSettings, ExtraGrowth, Revenue
from opengidd.cge.shock_settings import Shock
from opengidd.climate.settings import WHOLE_ECONOMY, Channels, ClimateSettings
from opengidd.core.errors import InputError, listing, suggestion
from opengidd.core.settings import validate
from opengidd.drivers.settings import GrowthSettings, Schooling
from opengidd.micro.settings import Assignment, Transfer

BASELINE = "baseline"
MOST_GROUPS = 5
"""Attribution solves every combination of its groups."""
_ASKS: dict[str, Any] = {
    "transfer": None,
    "extra_growth": (),
    "schooling": None,
    "population": None,
}
"""Beside shocks and climate, what a scenario can differ in from its baseline; and their absence."""
Raw = dict[str, Any]


class Growth(NamedTuple):
    ssp: str
    gdp: str | None
    rule: GrowthSettings
    select: tuple[tuple[str, str], ...] = ()


class PeopleAsked(NamedTuple):
    """Whose population a scenario has, and what it changes in them."""

    ssp: str
    table: str | None = None
    schooling: Schooling | None = None


class Setting(NamedTuple):
    """What a scenario shares with its baseline."""

    growth: Growth
    cge: CgeSettings
    assignment: Assignment


@dataclass(frozen=True)
class Scenario:
    name: str
    baseline: str
    """Its own name, if it is one."""
    setting: Setting
    shocks: tuple[Shock, ...] = ()
    """A scenario's come on top of its baseline's."""
    climate: ClimateSettings | None = None
    tax_replacement: bool | list[str] = False
    groups: tuple[str, ...] = ()
    """Among which its effect is split."""
    reported: bool = True
    """A run with only some of another's groups stays out of the cube."""
    transfer: Transfer | None = None
    revenue: Revenue = "households"
    extra_growth: tuple[ExtraGrowth, ...] = ()
    schooling: Schooling | None = None
    population: str | None = None

    @property
    def asks(self) -> list[str]:
        """Name those of `_ASKS` that it has."""
        return [key for key in _ASKS if getattr(self, key)]

    @property
    def damage_elasticity(self) -> float:
        return self.climate.damage_elasticity if self.climate else 1.0

    @property
    def damages_alone(self) -> str | None:
        """Name the run that tells its loss to the climate from the rest, if that is needed."""
        needed = self.damage_elasticity != 1 and (self.shocks or self.asks)
        return f"{self.name}+climate" if needed else None

    @property
    def is_baseline(self) -> bool:
        return self.baseline == self.name

    def partial_runs(self) -> list[str]:
        """Name the run of each combination of groups, from none of them to all."""
        masks = ["".join(bits) for bits in product("01", repeat=len(self.groups))]
        return [self.baseline, *(f"{self.name}+{mask}" for mask in masks[1:-1]), self.name]


def resolve(
    given: Mapping[str, Raw], usual: Setting, climate: ClimateSettings
) -> dict[str, Scenario]:
    """`given` holds the keys that each scenario sets, the baseline first."""
    if extra := sorted(set(given[BASELINE]) - {"shocks", "title"}):
        raise InputError(
            f"scenarios.{BASELINE}: it takes only 'shocks'. Set '{extra[0]}' in another scenario."
        )
    common = tuple(Shock(**shock) for shock in given[BASELINE].get("shocks", []))
    whole = {name: _flatten(name, given) for name in given if name != BASELINE}
    settings = {name: _setting(name, keys, usual) for name, keys in whole.items()}
    shocked = {
        name
        for name, keys in whole.items()
        if keys["shocks"] or keys["climate"] is not False or any(map(keys.get, _ASKS))
    }

    result = {BASELINE: Scenario(BASELINE, BASELINE, usual, common)}

    def baseline_for(name: str) -> str:
        setting = settings[name]
        for other in result.values():
            if other.is_baseline and other.setting == setting:
                return other.name
        named = [other for other in whole if other not in shocked and settings[other] == setting]
        only_ssp = setting == _setting(name, {"ssp": setting.growth.ssp}, usual, checked=False)
        added = f"{BASELINE}_{setting.growth.ssp if only_ssp else name}"
        if not named and added.lower() in map(str.lower, given):
            raise InputError(
                f"scenarios.{added}: '{name}' needs that name for its baseline. Rename it."
            )
        chosen = named[0] if named else added
        result[chosen] = Scenario(chosen, chosen, setting, common)
        return chosen

    for name, keys in whole.items():
        baseline = baseline_for(name)
        if name == baseline:
            continue
        own = keys["climate"]
        if own is not False:
            own = validate(ClimateSettings, _merged(climate.model_dump(), own), f"scenarios.{name}")
        shocks = tuple(Shock(**shock) for shock in keys["shocks"])
        replaces = keys.get("tax_replacement", False)
        result[name] = Scenario(
            name,
            baseline,
            settings[name],
            shocks,
            own or None,
            replaces,
            transfer=Transfer(**keys["transfer"]) if keys.get("transfer") else None,
            revenue=keys.get("revenue", "households"),
            extra_growth=tuple(ExtraGrowth(**each) for each in keys.get("extra_growth", ())),
            schooling=Schooling(**keys["schooling"]) if keys.get("schooling") else None,
            population=keys.get("population"),
        )
        if given[name].get("attribute"):
            result |= _with_partial_runs(result[name])
    return {each.name: each for run in result.values() for each in (*_damages_alone(run), run)}


def _damages_alone(run: Scenario) -> list[Scenario]:
    if not (run.damages_alone and run.climate):
        return []
    even = run.climate.model_copy(update={"damage_elasticity": 1.0})
    return [Scenario(run.damages_alone, run.baseline, run.setting, climate=even, reported=False)]


def _flatten(name: str, given: Mapping[str, Raw]) -> Raw:
    """Lay a scenario over its ancestors. One that is reached twice counts once."""
    order: list[str] = []

    def visit(current: str, path: tuple[str, ...]) -> None:
        if current in path:
            cycle = " -> ".join([*path[path.index(current) :], current])
            raise InputError(f"scenarios.{path[-1]}.extends: {cycle} is a cycle. Remove one link.")
        if len(path) > 100:
            raise InputError(f"scenarios.{name}.extends: over 100 scenarios deep. Shorten it.")
        if current in order or current == BASELINE:
            return
        for parent in given[current].get("extends", []):
            if parent not in given:
                raise InputError(
                    f"scenarios.{current}.extends: there is no scenario '{parent}'. "
                    f"{suggestion(parent, given)}"
                )
            visit(parent, (*path, current))
        order.append(current)

    visit(name, ())
    keys: Raw = {"shocks": [], "climate": False}
    for layer in map(given.__getitem__, order):
        own = dict(layer, shocks=keys["shocks"] + layer.get("shocks", []))
        if own.get("climate") is True:
            own["climate"] = {}
        keys = _merged(keys, own)
    return keys


def _merged(base: Any, over: Any, key: str = "") -> Any:
    """Merge mappings of keys. A path or a model is replaced whole."""
    if not (isinstance(base, dict) and isinstance(over, dict)):
        return over
    if key in ("warming", "carbon_intensity", "model", "inequality", "transfer", "schooling"):
        return over
    return base | {name: _merged(base.get(name), value, name) for name, value in over.items()}


def _setting(name: str, keys: Raw, usual: Setting, checked: bool = True) -> Setting:
    own = ({"rule": "ssp"} if keys.get("ssp") else {}) | (keys.get("growth") or {})
    rule = usual.growth.rule.model_copy(update=own)
    growth = Growth(keys.get("ssp") or usual.growth.ssp, keys.get("gdp") or usual.growth.gdp, rule)
    if select := keys.get("select"):
        if not growth.gdp:
            raise InputError(f"scenarios.{name}.select: it picks rows of a table. Give 'gdp' too.")
        growth = growth._replace(select=tuple(sorted(select.items())))
    if checked and growth.gdp and growth.ssp != usual.growth.ssp:
        raise InputError(
            f"scenarios.{name}.ssp: growth comes from the table {growth.gdp}, so an SSP would "
            "change nothing. Give the scenario its own 'gdp' table instead."
        )
    changed = {key: keys[key] for key in ("model", "closure") if keys.get(key) is not None}
    households = _merged(usual.assignment.model_dump(), keys.get("microsimulation") or {})
    return Setting(
        growth,
        validate(CgeSettings, _merged(usual.cge.model_dump(), changed), f"scenarios.{name}"),
        validate(Assignment, households, f"scenarios.{name}.microsimulation"),
    )


def _with_partial_runs(scenario: Scenario) -> dict[str, Scenario]:
    channels = [name for name, on in scenario.climate.channels if on] if scenario.climate else []
    whole = scenario.climate is not None and scenario.climate.damages in WHOLE_ECONOMY
    channels = ["climate"] if whole else channels
    labels = [shock.group or shock.variable for shock in scenario.shocks]
    groups = tuple(dict.fromkeys(labels + channels + scenario.asks))
    if not 2 <= len(groups) <= MOST_GROUPS or "total" in groups:
        raise InputError(
            f"scenarios.{scenario.name}.attribute: it needs 2 to {MOST_GROUPS} groups, none named "
            f"'total', but has {listing(groups) or 'none'}. Give each shock a 'group'."
        )
    result = {scenario.name: replace(scenario, groups=groups)}
    for name in result[scenario.name].partial_runs()[1:-1]:
        on = {
            group for group, bit in zip(groups, name.rpartition("+")[2], strict=True) if bit == "1"
        }
        climate = None
        if scenario.climate and on & set(channels):
            switches = Channels(**{c: c in on and c in channels for c in Channels.model_fields})
            climate = scenario.climate.model_copy(update={} if whole else {"channels": switches})
        shocks = tuple(s for s, label in zip(scenario.shocks, labels, strict=True) if label in on)
        off = {key: absent for key, absent in _ASKS.items() if key not in on}
        result[name] = replace(
            scenario, name=name, shocks=shocks, climate=climate, reported=False, **off
        )
    return result
