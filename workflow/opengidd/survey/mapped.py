"""Read any survey through its mapping."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from opengidd.core.errors import InputError
from opengidd.files.tables import labels, numbers, read_table
from opengidd.survey.expressions import as_truth, is_among
from opengidd.survey.harmonised import (
    FLAGS,
    TEXTS,
    RawSurvey,
    education_from_years,
    one_row_per_household,
)
from opengidd.survey.mapping import Join, Payment, Recode, SurveyMapping, Table
from opengidd.survey.periods import annual
from opengidd.survey.scope import Rows, Scope, key_of, match, require_unique

_NOT_COLUMNS = ("table", "join", "key")


def read_mapped(mapping: SurveyMapping, source: Path, files: Mapping[str, Path]) -> RawSurvey:
    """Apply a mapping. `source` is its own path, and `files` holds the path of each table."""
    reader = _Reader(mapping, source, files)
    plan, roster = mapping.households, mapping.persons
    homes = reader.scope(plan.table, plan.join)
    households = reader.columns(plan, homes, "households")
    shared_table = roster is not None and roster.table == plan.table
    if plan.key and not shared_table:
        key = key_of(homes.rows, plan.key)
        require_unique(homes.rows, key, "Add a key column, or leave the repeats out with 'keep'.")

    if roster is None:
        persons = reader.columns(mapping.head, homes, "head")
        persons = persons.assign(household=np.arange(len(persons)), head=1.0)
        if "employed" not in persons:
            persons["employed"] = 1.0
    else:
        people = reader.scope(roster.table, roster.join)
        persons = reader.columns(roster, people, "persons")
        if roster.key:
            key = key_of(people.rows, list(dict.fromkeys(plan.key + roster.key)))
            require_unique(people.rows, key, "Keep one row for each person.")
        if shared_table:
            persons["household"] = key_of(homes.rows, plan.key).factorize()[0]
            households = one_row_per_household(households, persons["household"], homes.rows.source)
        else:
            persons["household"] = match(people.rows, homes.rows, plan.key)
    if "education_years" in persons:
        persons["education"] = education_from_years(persons.pop("education_years"), str(source))
    return RawSurvey(
        country=mapping.country,
        year=mapping.year,
        welfare_type=mapping.welfare_type,
        source=str(source),
        households=households,
        persons=persons,
        remarks=reader.remarks,
    )


class _Reader:
    def __init__(self, mapping: SurveyMapping, source: Path, files: Mapping[str, Path]) -> None:
        self.mapping, self.source = mapping, source
        self.remarks: list[str] = []
        self.tables = {name: self._load(name, t, files[name]) for name, t in mapping.tables.items()}

    def _load(self, name: str, table: Table, path: Path) -> Rows:
        place = f"{self.source}, tables.{name}"
        frame = read_table(path, table.encoding)
        if table.missing:
            frame = frame.mask(frame.isin([*table.missing, *map(str, table.missing)]))
        rows = Rows(name, str(path), frame)
        if table.keep is not None:
            keep = as_truth(Scope(rows).evaluate(table.keep, f"{place}.keep"), f"{place}.keep") == 1
            if not keep.any():
                raise InputError(f"{place}.keep: no row of {path} passes. Check the condition.")
            self.remarks.append(
                f"'keep' left out {(~keep).sum():,} of {len(keep):,} rows of {name}."
            )
            rows = Rows(name, rows.source, frame[keep])
        if not table.sum:
            return rows
        terms = pd.DataFrame(
            {
                column: numbers(Scope(rows).evaluate(text, f"{place}.sum.{column}"), rows.source)
                for column, text in table.sum.items()
            }
        )
        group = key_of(rows, table.by).factorize()[0]
        keys = rows.frame[table.by].groupby(group).first()
        sums = keys.join(terms.groupby(group).sum(min_count=1))
        return Rows(name, rows.source, sums.set_axis(pd.RangeIndex(1, len(sums) + 1)), summed=True)

    def scope(self, table: str, joins: list[Join]) -> Scope:
        scope = Scope(self.tables[table])
        self.remarks += [scope.join(self.tables[join.table], join.by) for join in joins]
        return scope

    def columns(self, section: Any, scope: Scope, title: str) -> pd.DataFrame:
        """Evaluate each field of a section that is given."""
        columns = {}
        for name, rule in section:
            place = f"{self.source}, {title}.{name}"
            if rule is None or name in _NOT_COLUMNS:
                continue
            if isinstance(rule, Recode):
                columns[name] = _recode(rule, scope, place)
            elif isinstance(rule, list):
                parts = [self._payment(payment, scope, place) for payment in rule]
                if not parts:
                    raise InputError(f"{place}: the list is empty. Give an amount.")
                columns[name] = pd.concat(parts, axis="columns").sum(axis="columns", min_count=1)
            elif name in TEXTS:
                columns[name] = labels(scope.evaluate(rule, place))
            else:
                convert = as_truth if name in FLAGS else numbers
                columns[name] = convert(scope.evaluate(rule, place), place)
        return pd.DataFrame(columns)

    def _payment(self, payment: Payment, scope: Scope, place: str) -> pd.Series:
        value, months, hours = (
            None if text is None else numbers(scope.evaluate(text, place), place)
            for text in (payment.value, payment.months, payment.hours)
        )
        assert value is not None
        if isinstance(payment.period, Recode):
            period = _recode(payment.period, scope, f"{place}.period")
        else:
            period = pd.Series(payment.period or self.mapping.period, value.index)
        yearly = annual(value, period, months, hours)
        if undated := (value.notna() & yearly.isna()).sum():
            self.remarks.append(f"{place}: {undated:,} amounts have no period; taken as missing.")
        return yearly


def _recode(rule: Recode[Any], scope: Scope, place: str) -> pd.Series:
    column = scope.evaluate(rule.column, place)
    result = pd.Series(pd.NA, column.index, dtype="string")
    for category, codes in rule.codes.items():
        chosen = is_among(column, codes, place) == 1
        if (chosen & result.notna()).any():
            code = column[chosen & result.notna()].iloc[0]
            raise InputError(f"{place}: code {code} is listed twice. Give it one category.")
        result[chosen] = category
    listed = [code for codes in (*rule.codes.values(), rule.missing) for code in codes]
    unlisted = is_among(column, listed, place) == 0
    if unlisted.any():
        raise InputError(
            f"{place}: code {labels(column[unlisted]).iloc[0]} (row {unlisted.idxmax()} of "
            f"{scope.rows.source}) is not listed. Add it under 'codes' or 'missing'."
        )
    return result
