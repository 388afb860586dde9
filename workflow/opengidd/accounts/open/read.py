"""Read what open accounts need: national totals, WIOD's input structure and bilateral trade."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from opengidd.core.errors import InputError
from opengidd.drivers.open_data import InputStructure, OpenData
from opengidd.drivers.published.codes import read_columns
from opengidd.drivers.published.gdld import read_gdld
from opengidd.drivers.published.national import read_pwt, read_wdi
from opengidd.files.columns import numbers
from opengidd.files.published import converted
from opengidd.files.reader.r_files import read_r_objects
from opengidd.files.reader.read import read_table

_PERCENTS = ("industry", "exports", "imports", "investment", "fuel_exports", "ore_exports", "rents")
_OLD_CODES = {"ROM": "ROU", "ZAR": "COD", "YUG": "SRB"}
_WIOD_INDUSTRIES = 35
# Households, non-profits, government and fixed capital. Changes in stocks are left out.
_WIOD_FINAL = np.array([[1, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1], [0, 0, 0]])


def read_open_data(
    files: Mapping[str, Path], countries: pd.DataFrame, sectors: pd.DataFrame
) -> OpenData:
    penn = read_pwt(
        files["pwt"], "csh_g", "pl_g", "pl_gdpo", "labsh", "cn", "pl_n", "cgdpo", "delta"
    )
    figures = pd.DataFrame(
        {name: read_wdi(files[name]) / 100 for name in _PERCENTS if name in files}
        | {name: read_wdi(files[name]) for name in ("gdp", "goods_exports", "goods_imports")}
        | {
            "tariff": _tariffs(files["tariff"]),
            # PWT's shares are at international prices; its price levels bring them to local ones.
            "government": penn["csh_g"] * penn["pl_g"] / penn["pl_gdpo"],
            "labour_share": penn["labsh"],
            "capital": penn["cn"] * penn["pl_n"] / (penn["cgdpo"] * penn["pl_gdpo"]),
            "depreciation": penn["delta"],
        }
    )
    detail, borrowed = read_gdld(files["gdld"], countries, sectors)
    structures = _wiod(files["wiod"], sectors)
    return OpenData(sectors, figures, detail, borrowed, structures, _routes(files["gravity"]))


def _tariffs(path: Path) -> pd.Series:
    def parse() -> pd.DataFrame:
        table = read_table(path, required=["country code"])
        by_year = {name: numbers(table[name], path) for name in table.columns if name.isdigit()}
        return pd.DataFrame(by_year).set_index(table["country code"])

    rates = converted(path, parse, "by-year").rename(columns=float).stack().dropna()
    return rates.rename_axis(["country", "year"]) / 100


def _wiod_cells(path: Path) -> pd.DataFrame:
    """Return each selling country's sales by industry and then by use, with its output last."""
    try:
        (table,) = read_r_objects(path)
        codes = [_OLD_CODES.get(str(code), str(code)) for code in table["countries"]]
        parts = [np.asarray(table[name], float) for name in ("inter", "final", "output")]
        return pd.DataFrame(np.column_stack(parts).reshape(len(codes), -1).T, columns=codes)
    except (KeyError, ValueError, TypeError, OSError):
        raise InputError(f"{path}: not WIOD's table for 2011. Use the published file.") from None


def _wiod(path: Path, sectors: pd.DataFrame) -> dict[str, InputStructure]:
    table = converted(path, lambda: _wiod_cells(path))
    codes, n, group = list(table), table.shape[1], np.zeros((_WIOD_INDUSTRIES, len(sectors)))
    for column, spans in enumerate(sectors["wiod"]):
        for span in spans.split():
            group[int(span.partition("-")[0]) - 1 : int(span.rpartition("-")[2]), column] = 1
    cells = table.to_numpy().T.reshape(n, len(group), -1)
    inter = cells[..., : n * len(group)].reshape(n, len(group), n, -1) @ group
    final = cells[..., n * len(group) : -1].reshape(n, len(group), n, -1) @ _WIOD_FINAL
    output = cells[..., -1] @ group
    flows = np.einsum("sidu,ic->scdu", np.concatenate([inter, final], axis=3), group)
    traded = flows.sum(3) * (1 - np.eye(n))[:, None]
    return {
        code: InputStructure(
            flows[:, :, r].sum(0), output[r], traded[r].sum(1), traded[..., r].sum(0)
        )
        for r, code in enumerate(codes)
    }


def _routes(path: Path) -> pd.DataFrame:
    table = read_columns(path, ("iso_o", "iso_d"), ("flow", "gdp_o", "gdp_d", "rta"))
    return pd.DataFrame(
        {
            "source": table["iso_o"].replace(_OLD_CODES),
            "destination": table["iso_d"].replace(_OLD_CODES),
            "flow": table["flow"],
            "mass": table["gdp_o"] * table["gdp_d"],
            "agreement": table["rta"],
        }
    )
