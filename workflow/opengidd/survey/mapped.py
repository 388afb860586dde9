"""Read any survey through its mapping."""

import re
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from opengidd.core.country_codes import require_country
from opengidd.core.errors import InputError, Problems, listing
from opengidd.core.notes import Routine
from opengidd.files.columns import labels, numbers
from opengidd.files.names import column_name
from opengidd.files.reader.layout import refuse_totals
from opengidd.files.reader.read import read_file
from opengidd.files.reader.sentinels import suspected_sentinels
from opengidd.survey.clean import check_ranges
from opengidd.survey.codes import is_among
from opengidd.survey.expressions import as_truth
from opengidd.survey.groups import as_key
from opengidd.survey.harmonised import (
    FLAGS,
    GROUP,
    KEY,
    TEXTS,
    RawSurvey,
    education_from_years,
    one_row_per_household,
)
from opengidd.survey.keys import Rows, groups_of, key_of, match, require_unique
from opengidd.survey.mapping import Households, Join, Payment, Recode, SurveyMapping, Table
from opengidd.survey.periods import CALENDAR, PER_YEAR, annual
from opengidd.survey.scope import Scope

_PAY = ("earnings", "wage", "wages", "farm_business", "nonfarm_business")
_NOT_COLUMNS = ("table", "join", "key", "groups")


def read_mapped(mapping: SurveyMapping, source: Path) -> RawSurvey:
    """Apply a completed mapping. `source` is its own path."""
    assert mapping.country
    assert mapping.year
    reader = _Reader(mapping, source)
    plan, roster, problems = mapping.households, mapping.persons, reader.problems
    homes = reader.scope(plan.table, plan.join)
    people = reader.scope(roster.table, roster.join) if roster else homes
    households = reader.columns(plan, homes, "households")
    persons = reader.columns(roster or mapping.head, people, "persons" if roster else "head")
    if homes:
        with problems.gather():
            households = households.assign(**reader.identities(plan, homes))
    shared_table = roster is not None and roster.table == plan.table
    unique = False
    with problems.gather():
        if homes and plan.key and not shared_table:
            remedy = "Add a key column, or leave the repeats out with 'keep'."
            require_unique(homes.rows, key_of(homes.rows, plan.key), remedy)
        unique = True
    with problems.gather():
        if people and roster and roster.key:
            key = key_of(people.rows, list(dict.fromkeys(plan.key + roster.key)))
            require_unique(people.rows, key, "Keep one row for each person.")
    with problems.gather():
        if roster is None:
            persons = persons.assign(household=np.arange(len(persons)), head=1.0)
            if "employed" not in persons:
                persons["employed"] = 1.0
        elif homes and people and shared_table:
            persons["household"] = groups_of(key_of(homes.rows, plan.key))
            households = one_row_per_household(households, persons["household"], homes.rows.source)
        elif homes and people and unique:
            persons["household"] = match(people.rows, homes.rows, plan.key)
    with problems.gather():
        if "education_years" in persons:
            persons["education"] = education_from_years(persons.pop("education_years"), str(source))
    if problems.found:
        check_ranges(households, persons, str(source), problems)
        problems.stop_if_any()
    reader.remark_on_sentinels()
    reader.remarks += _other_survey(reader.tables[plan.table], mapping.country, mapping.year)
    period = plan.welfare[0].period
    return RawSurvey(
        country=mapping.country,
        year=mapping.year,
        welfare_type=mapping.welfare_type,
        source=str(source),
        households=households,
        persons=persons,
        remarks=reader.remarks,
        period=period if isinstance(period, str) else mapping.period,
    )


def _other_survey(homes: Rows, country: str, year: int) -> list[str]:
    """Files of one layout are easily mixed up. Fieldwork may run into a neighbouring year."""

    def only_value(name: str) -> str:
        values = labels(homes.frame[name]).dropna().unique() if name in homes.frame else []
        return str(values[0]) if len(values) == 1 else ""

    said = []
    with suppress(InputError):
        if (code := only_value("country")).isalpha() and require_country(code) != country:
            said.append(f"'country' is {code}")
    if re.fullmatch(r"[0-9]{4}", when := only_value("year")) and abs(int(when) - year) > 1:
        said.append(f"'year' is {when}")
    return [
        f"{homes.source} is used for {country} in {year}, but its column {what}. Check the file."
        for what in said
    ]


class _Reader:
    def __init__(self, mapping: SurveyMapping, source: Path) -> None:
        self.mapping, self.source = mapping, source
        self.remarks: list[str] = []
        self.problems = Problems()
        self.scopes: list[Scope] = []
        self.tables: dict[str, Rows] = {}
        self.words = set(re.findall(r"\w+", column_name(mapping.model_dump_json())))
        for name, table in mapping.tables.items():
            with self.problems.gather():
                self.tables[name] = self._load(name, table)

    def _load(self, name: str, table: Table) -> Rows:
        path, place = str(table.file), f"{self.source}, tables.{name}"
        rows = Rows(**vars(read_file(path, table, self.words)), name=name)
        self.remarks += rows.remarks
        if table.keep is not None:
            keep = as_truth(Scope(rows).evaluate(table.keep, f"{place}.keep"), f"{place}.keep") == 1
            if not keep.any():
                raise InputError(f"{place}.keep: no row of {path} passes. Check the condition.")
            self.remarks.append(
                Routine(f"'keep' left out {(~keep).sum():,} of {len(keep):,} rows of {name}.")
            )
            rows.frame = rows.frame[keep]
        if rows.may_have_totals:
            refuse_totals(rows.frame, rows.source)
        if not table.sum:
            return rows
        self.scopes.append(scope := Scope(rows))
        terms = pd.DataFrame(
            {
                column: numbers(scope.evaluate(text, f"{place}.sum.{column}"), rows.source)
                for column, text in table.sum.items()
            }
        )
        group = groups_of(key_of(rows, table.by))
        keys = rows.frame[table.by].groupby(group).first()
        sums = keys.join(terms.groupby(group).sum(min_count=1))
        sums.index = pd.RangeIndex(1, len(sums) + 1)
        return Rows(rows.source, sums, name=name, summed=True)

    def scope(self, table: str, joins: list[Join]) -> Scope | None:
        """Return a table with its joins, or None if a problem with one has been recorded."""
        if table not in self.tables:
            return None
        scope, joined = Scope(self.tables[table]), 0
        for join in joins:
            with self.problems.gather():
                if join.table in self.tables:
                    self.remarks.append(scope.join(self.tables[join.table], join.by))
                    joined += 1
        self.scopes.append(scope)
        return scope if joined == len(joins) else None

    def columns(self, section: Any, scope: Scope | None, title: str) -> pd.DataFrame:
        """Evaluate each field of a section that is given."""
        if scope is None:
            return pd.DataFrame()
        columns = {}
        for name, rule in section:
            if rule is not None and name not in _NOT_COLUMNS:
                with self.problems.gather():
                    columns[name] = self._field(name, rule, scope, f"{self.source}, {title}.{name}")
        return pd.DataFrame(columns, scope.rows.frame.index)

    def identities(self, plan: Households, scope: Scope) -> dict[str, pd.Series]:
        """Return each household's keys as the file has them, and its groups by their labels."""
        frame = scope.rows.frame
        found = {
            KEY + name: as_key(frame[name], scope.rows.source) for name in plan.key if name in frame
        }
        for name, rule in plan.groups.items():
            codes, meanings = scope.labelled(rule, f"{self.source}, households.groups.{name}")
            found[GROUP + name] = labels(
                codes.map(meanings).astype(object).fillna(codes) if meanings else codes
            )
        return found if plan.key else {KEY + "row": frame.index.to_series()} | found

    def _field(self, name: str, rule: Any, scope: Scope, place: str) -> pd.Series:
        if isinstance(rule, Recode):
            return _recode(rule, scope, place)
        if isinstance(rule, list):
            per_year = PER_YEAR if name in _PAY else CALENDAR
            parts = [self._payment(payment, scope, place, per_year) for payment in rule]
            if not parts:
                raise InputError(f"{place}: the list is empty. Give an amount.")
            return pd.concat(parts, axis="columns").sum(axis="columns", min_count=1)
        column = scope.evaluate(rule, place)
        if name not in FLAGS:
            return labels(column) if name in TEXTS else numbers(column, place)
        truth = as_truth(column, place)
        if not rule.isdigit() and not (truth == 1).any():
            self.remarks.append(f"{place}: '{rule}' holds in no row. Check its codes.")
        return truth

    def remark_on_sentinels(self) -> None:
        used = {key: column for scope in self.scopes for key, column in scope.used.items()}
        for (source, _), column in used.items():
            with suppress(InputError):  # a column of words has none
                self.remarks += suspected_sentinels(numbers(column, source), source)

    def _payment(
        self, payment: Payment, scope: Scope, place: str, per_year: dict[str, int]
    ) -> pd.Series:
        def number(expression: str) -> pd.Series:
            return numbers(scope.evaluate(expression, place), place)

        value = number(payment.value)
        months = None if payment.months is None else number(payment.months)
        hours = None if payment.hours is None else number(payment.hours)
        if isinstance(payment.period, Recode):
            period = _recode(payment.period, scope, f"{place}.period")
        else:
            period = pd.Series(payment.period or self.mapping.period, value.index)
        yearly = annual(value, period, months, hours, place, per_year)
        if undated := (value.notna() & yearly.isna()).sum():
            self.remarks.append(f"{place}: {undated:,} amounts have no period; taken as missing.")
        return yearly


def _recode(rule: Recode[Any], scope: Scope, place: str) -> pd.Series:
    column, meanings = scope.labelled(rule.column, place)
    result = pd.Series(pd.NA, column.index, dtype="string")
    for category, codes in rule.codes.items():
        chosen = is_among(column, codes, place, meanings) == 1
        if (chosen & result.notna()).any():
            code = column[chosen & result.notna()].iloc[0]
            raise InputError(f"{place}: code {code} is listed twice. Give it one category.")
        result[chosen] = category
    listed = [code for codes in (*rule.codes.values(), rule.missing) for code in codes]
    unlisted = is_among(column, listed, place, meanings) == 0
    if unlisted.any():
        written = dict(zip(column[unlisted], labels(column[unlisted]), strict=True))
        first, *others = (
            f"{text} ('{meanings[code]}')" if code in meanings else text
            for code, text in written.items()
        )
        raise InputError(
            f"{place}: code {first} (row {unlisted.idxmax()} of {scope.rows.source}) is not listed"
            f"{', nor ' + listing(others) if others else ''}; {unlisted.sum():,} row(s) in all. "
            "Add each under 'codes' or 'missing'."
        )
    return result
