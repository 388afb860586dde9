"""Read a social accounting matrix of the form of the paper's Table 2.1, and check it."""

from collections.abc import Sequence
from itertools import product
from pathlib import Path

import pandas as pd

from opengidd.core.errors import InputError, listing, suggestion
from opengidd.core.sense import require
from opengidd.files.columns import numbers
from opengidd.files.reader.read import read_file
from opengidd.two_sector.settings import ACCOUNTS, FACTORS, GOODS, SECTORS

_BALANCE = 1e-6
"""The gap allowed between an account's receipts and payments, as a share of them."""


def read_sam(path: Path, households: Sequence[str]) -> pd.DataFrame:
    """Return payments from each column to each row, by `ACCOUNTS` and then `households`."""
    groups = [name.lower() for name in households]
    accounts = [*ACCOUNTS, *groups]
    cells = _read_cells(path, accounts)
    sam = cells.drop(index="total", columns="total", errors="ignore")
    for side, names in (("row", sam.index), ("column", sam.columns)):
        for name in names.difference(accounts):
            raise InputError(
                f"{path}: the {side} '{name}' is neither an account of the model nor a group "
                f"under two_sector.households. {suggestion(name, accounts)}"
            )
        optional = [] if "government" in (*sam.index, *sam.columns) else ["government"]
        if absent := [name for name in accounts if name not in (*names, *optional)]:
            raise InputError(f"{path}: no {side} for {listing(absent)}. Add it.")
    sam = sam.reindex(index=accounts, columns=accounts).fillna(0.0)
    problems = _wrong_form(sam, groups) or _imbalances(sam) or _wrong_totals(sam, cells)
    if problems:
        raise InputError(f"{path}: " + "\n  ".join(problems))
    names = [*ACCOUNTS, *households]
    return sam.set_axis(names, axis="index").set_axis(names, axis="columns")


def _read_cells(path: Path, accounts: Sequence[str]) -> pd.DataFrame:
    file = read_file(path)
    first, *others = file.frame.columns
    # A column of remarks is no account. One with numbers is kept, as it may be a misspelt one.
    used = [
        name
        for name in others
        if name in (*accounts, "labour", "total")
        or file.frame[name].astype(str).str.fullmatch(r"[-+.,\s]*\d[-+.,\s\deE]*").any()
    ]
    file.require([first, *used])
    table = file.frame[[first, *used]]
    table.index = pd.Index(table.iloc[:, 0].astype(str).str.strip().str.lower())
    table = table.iloc[:, 1:].rename(index={"labour": "labor"}, columns={"labour": "labor"})
    for side, names in (("rows", table.index), ("columns", table.columns)):
        if names.has_duplicates:
            raise InputError(f"{path}: two {side} are '{names[names.duplicated()][0]}'. Keep one.")
    cells = pd.DataFrame({name: numbers(table[name], path) for name in table}, index=table.index)
    for name, column in cells.items():
        text = table[name].fillna("").astype(str).str.strip()
        remedy = "Give its value, or leave the cell blank for no payment."
        require(column.notna() | (text == ""), path, text, remedy)
    return cells


def _wrong_form(sam: pd.DataFrame, groups: list[str]) -> list[str]:
    positive = {
        ("export", "world"),
        ("domestic", "final"),
        *product(FACTORS, SECTORS),
        *product(["final"], groups),
    }
    not_negative = {
        ("domestic", "intermediate"),
        *product(["intermediate"], SECTORS),
        *product(["world"], GOODS),
        *product(groups, FACTORS),
    }
    any_sign = {
        *product(["government"], SECTORS + GOODS),
        *product(groups, ["government", "world"]),
    }
    wrong, empty = [], []
    for cell in product(sam.index, sam.columns):
        value = sam.loc[cell]
        place = f"row '{cell[0]}', column '{cell[1]}' is {value:g}"
        if cell in positive:
            if value <= 0:
                empty.append(f"{place}, but the model needs it positive. Correct it.")
        elif cell in not_negative:
            if value < 0:
                wrong.append(f"{place}, but cannot be negative. Correct it.")
        elif cell not in any_sign and value != 0:
            wrong.append(f"{place}, but the model has no such payment. Move or net it out.")
    if wrong and sam.loc["world", "export"] > 0 and sam.loc["export", "world"] == 0:
        return ["the matrix looks transposed. Each column must pay, and each row receive."]
    for good in GOODS:
        tariff, imports = sam.loc["government", good], sam.loc["world", good]
        if tariff != 0 and (imports == 0 or tariff <= -imports):
            wrong.append(
                f"row 'government', column '{good}' is a tariff of {tariff:g} on imports of "
                f"{imports:g}. A tariff needs imports, and a rate above -100%. Correct it."
            )
    return wrong + empty


def _imbalances(sam: pd.DataFrame) -> list[str]:
    received, paid = sam.sum(axis="columns"), sam.sum(axis="index")
    size = sam.abs().sum(axis="columns") + sam.abs().sum(axis="index")
    gaps = [
        f"'{name}' receives {received[name]:.10g} but pays {paid[name]:.10g}"
        for name in sam.index[(received - paid).abs() > _BALANCE * size / 2]
    ]
    advice = "Make each row's sum equal to its column's."
    return [f"the matrix does not balance: {'; '.join(gaps)}. {advice}"] if gaps else []


def _wrong_totals(sam: pd.DataFrame, cells: pd.DataFrame) -> list[str]:
    sums = sam.sum(axis="columns")
    stated = [side["total"].dropna() for side in (cells, cells.T) if "total" in side]
    return [
        f"the total of '{name}' is given as {total:.10g}, but its cells add up to "
        f"{sums[name]:.10g}. Correct it, or remove the totals."
        for totals in stated
        for name, total in totals.items()
        if name != "total" and abs(total - sums[name]) > _BALANCE * sam.loc[name].abs().sum()
    ]
