"""A brief of one page for a country or a group, whose sentences are made from its own numbers."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from jinja2 import Environment, StrictUndefined

from opengidd.cube import digits
from opengidd.cube.digits import Draws, with_range
from opengidd.cube.indicators import indicator_table
from opengidd.cube.poverty import FARM, NONFARM, segment_poverty
from opengidd.cube.reading import Reader, Slice
from opengidd.report.brief_chart import path_chart
from opengidd.report.trust import EVIDENCE

_MOST_SCENARIOS, _MOST_NOTES, _LONGEST_NOTE = 8, 4, 260
_RATE = digits.Form(1, 100, "%", finest=2)
_RARE = 0.005
"""Where fewer than this are poor at a line, the brief takes the next."""
_HARDLY_ANY = 0.0005


def people(count: float, sign: str = "") -> str:
    if abs(count) >= 1e6:
        decimals = 1 if abs(count) < 1e8 else 0
        return f"{count / 1e6:{sign},.{decimals}f} million"
    return f"{float(f'{count:.2g}'):{sign},.0f}" if abs(count) >= 0.5 else "0"


def _percent(rate: float, draws: Draws | None = None) -> str:
    return with_range(rate, draws, _RATE)


class Brief:
    """`tables` are the run's `indicators` and `notes`, and any `uncertainty` and
    `national_poverty`."""

    def __init__(self, reader: Reader, place: str, tables: Mapping[str, pd.DataFrame]) -> None:
        self.reader, self.place, self.tables = reader, place, tables
        self.rows, self.name = reader.places[place], reader.names.get(place, place)
        self.baseline = reader.scenarios[0]
        self.start, self.end = reader.last_observed, reader.years[-1]
        later = [year for year in reader.years if year > self.start]
        self.years = sorted({self.start, *later[:1], self.end})
        now, lines = self.part(self.baseline, self.start), reader.labels("line")
        common = np.asarray(now.value("headcount")) >= _RARE
        self.at = int(common.argmax()) if common.any() else len(lines) - 1
        self.line = lines[self.at]

    def part(self, scenario: str, year: int) -> Slice:
        return Slice(self.reader, scenario, year, self.rows)

    def figure(self, measure: str, year: int, scenario: str | None = None) -> float:
        part = self.part(scenario or self.baseline, year)
        table = indicator_table(part, {"": np.arange(len(self.rows))})
        return float(self._at_line(table, measure)["value"].iloc[0])

    def _at_line(self, table: pd.DataFrame, measure: str) -> pd.DataFrame:
        return table[(table["measure"] == measure) & (table["line"].fillna(self.line) == self.line)]

    def _own(self, table: pd.DataFrame, measure: str, scenario: str, year: int) -> pd.DataFrame:
        table = table[(table["area"] == self.place) & (table["scenario"] == scenario)]
        return self._at_line(table[table["year"] == year], measure)

    def ends(self, year: int) -> Draws | None:
        own = self._own(self.tables["indicators"], "headcount", self.baseline, year)
        return Draws(*own[["low", "high"]].iloc[0]) if "low" in own and len(own) else None

    def lead(self) -> str:
        then, now = (self.figure("headcount", year) for year in (self.start, self.end))
        below = f"below ${self.line:.2f} a day"
        if max(then, now) < _HARDLY_ANY:
            return f"Hardly anyone lives {below}, in {self.start} or in the baseline's {self.end}."
        counts = [people(self.figure("poor", year)) for year in (self.start, self.end)]
        if abs(now - then) < 0.03 * then:
            verb = "stays near"
        else:
            verb = "falls to" if now < then else "rises to"
        return (
            f"In {self.start}, {_percent(then)} of people lived {below}: {counts[0]} in all. "
            f"In the baseline the share {verb} {_percent(now, self.ends(self.end))} by "
            f"{self.end}, or {counts[1]} people."
        )

    def indicators(self) -> list[list[str]]:
        forms = {
            "headcount": (f"Below ${self.line:.2f} a day", _RATE),
            "child_poverty": ("Children below it", _RATE),
            "societal_poverty": ("Societal poverty", _RATE),
            "prosperity_gap": ("Prosperity gap", digits.Form(1)),
        }
        rows = [
            [label, *(with_range(self.figure(name, y), None, form) for y in self.years)]
            for name, (label, form) in forms.items()
        ]
        pools = [self.part(self.baseline, year).pool for year in self.years]
        rows.append(["Mean, $ a day", *(f"{pool.mean:.2f}" for pool in pools)])
        rows.append(["Gini", *(f"{pool.gini:.2f}" for pool in pools)])
        national = self.tables.get("national_poverty")
        if national is not None and self.place in set(national["country"]):
            rates = national.set_index(["country", "scenario", "group", "year"])["headcount"]
            own = [f"{rates[self.place, self.baseline, 'all', y]:.1%}" for y in self.years]
            rows.append(["Below the national line", *own])
        return rows

    def who(self) -> str:
        now, poor = self.part(self.baseline, self.start), self.figure("poor", self.start)
        if self.figure("headcount", self.start) < _HARDLY_ANY:
            return "Too few are poor at this line to say who they are."
        children = self.figure("poor_children", self.start)
        text = f"In {self.start}, children under 18 were {children / poor:.0%} of the poor."
        farm, on_farms = segment_poverty(now, self.line, FARM)
        others, elsewhere = segment_poverty(now, self.line, NONFARM)
        if farm and others and (known_poor := farm * on_farms + others * elsewhere):
            everyone = farm + others > 0.999 * now.pool.population
            text += (
                f" {'Farm' if everyone else 'Where their work is known, farm'} households held "
                f"{farm / (farm + others):.0%} of people and {farm * on_farms / known_poor:.0%} "
                f"of the poor: {_percent(on_farms)} of them were poor, against "
                f"{_percent(elsewhere)} of the others."
            )
        surveyed = {self.reader.labels("evidence")[row] for row in self.rows} == {"survey"}
        return text if surveyed else f"{text} This is modelled, and not observed."

    def scenarios(self) -> list[list[str]]:
        """Each in the last year or, if its effect has passed by then, when that is largest."""
        reader, rows = self.reader, []
        for name in reader.scenarios[1 : 1 + _MOST_SCENARIOS]:
            usual = self.baseline if reader.baselines[name] == name else reader.baselines[name]
            gains = {
                year: self.part(name, year).pool.mean / self.part(usual, year).pool.mean - 1
                for year in reader.years
                if year >= self.start
            }
            peak = max(gains, key=lambda year: abs(gains[year]))
            year = peak if abs(gains[peak]) > 2 * abs(gains[self.end]) else self.end
            more = self.figure("poor", year, name) - self.figure("poor", year, usual)
            rate = _percent(self.figure("headcount", year, name))
            effect = people(more, "+") + self._effect_range(name, year)
            gain = round(gains[year], 3) + 0  # adding zero turns -0.0 into 0.0
            title = reader.titles[name]
            if reader.baselines[name] == name:
                title += f", against {reader.titles[usual]}"
            rows.append([title, str(year), rate, effect, f"{gain:+.1%}"])
        return rows

    def _effect_range(self, scenario: str, year: int) -> str:
        if (table := self.tables.get("uncertainty")) is None:
            return ""
        own = self._own(table, "pushed_into_poverty", scenario, year)
        ends = own.set_index("quantile")["value"]
        if len(ends) and ends[0.9] - ends[0.1] >= 1:
            return f" ({people(ends[0.1], '+')} to {people(ends[0.9], '+')})"
        return ""

    def basis(self) -> list[str]:
        labels = ("evidence", "welfare_type", "survey_year")
        known = pd.DataFrame({name: self.reader.labels(name) for name in labels}).iloc[self.rows]
        if len(known) > 1:
            weights = self.part(self.baseline, self.start).pool.weights
            held = pd.Series(weights).groupby(known["evidence"].to_numpy())
            return [
                f"{len(own)} of its economies, with {own.sum():.0%} of its people, rest on "
                f"{EVIDENCE[kind]}."
                for kind, own in held
            ]
        kind, welfare, year = known.iloc[0]
        lines = [f"They rest on {EVIDENCE[kind]}."]
        if kind != "imputed":
            lines[0] += f" Its latest survey is of {int(year)}, and measures {welfare}."
        notes, country = self.tables["notes"], self.reader.countries[self.rows[0]]
        own = notes[(notes["subject"] == country) & (notes["weight"] == "high")]["message"]
        for text in own[:_MOST_NOTES]:
            lines.append(text if len(text) <= _LONGEST_NOTE else f"{text[:_LONGEST_NOTE]}…")
        if len(own) > _MOST_NOTES:
            lines.append(f"tables/notes.csv has {len(own) - _MOST_NOTES} more.")
        return lines


def render_brief(
    reader: Reader, place: str, tables: Mapping[str, pd.DataFrame], history: Mapping[str, Any]
) -> str:
    brief = Brief(reader, place, tables)
    rates = {year: brief.figure("headcount", year) for year in reader.years}
    ends = {year: own for year in reader.years if (own := brief.ends(year))}
    past = history.get(place, {}).get(f"headcount {brief.at}", [])
    template = (Path(__file__).with_name("assets") / "brief.html").read_text(encoding="utf-8")
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    return environment.from_string(template).render(
        brief=brief,
        chart=path_chart(rates, ends, past),
        ranged=bool(ends),
        more=len(reader.scenarios) - 1 - _MOST_SCENARIOS,
        fictional=reader.fictional,
        version=reader.cube.attrs["opengidd_version"],
    )
