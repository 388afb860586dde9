"""The ranges of a run with `uncertainty`, in the cube and as tables."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd

from opengidd.core.arrays import Floats
from opengidd.cube.measures import MEASURES

if TYPE_CHECKING:
    import xarray as xr

QUANTILES = (0.05, 0.1, 0.5, 0.9, 0.95)
SOURCES = ("growth", "survey_gap", "inequality", "start", "warming", "damages")
VARIABLES = {
    **{
        f"{name}_range": ((*measure.dims, "quantile"), f"quantiles of the {measure.meaning}")
        for name, measure in MEASURES.items()
        if measure.ranged
    },
    "poor_range": (("line", "quantile"), "quantiles of the number of people below the line"),
    "pushed_into_poverty_range": (
        ("line", "quantile"),
        "quantiles of the poor less the baseline's",
    ),
    "share_of_spread": (("line", "source"), "each source's share of the variance of the poor"),
    "share_of_effect_spread": (("line", "source"), "the same, of the poor less the baseline's"),
    "chance": (("line", "target"), "the chance that the headcount is at or below the target"),
}
"""Each one's dimensions after scenario, year and area, and its meaning."""


class Ranges(NamedTuple):
    """One scenario's `VARIABLES`."""

    values: dict[str, Floats]
    years: list[int]
    areas: list[str]
    lines: list[float]
    targets: list[float]

    @property
    def labels(self) -> dict[str, Any]:
        fixed = {"quantile": list(QUANTILES), "source": list(SOURCES), "target": self.targets}
        return {"year": self.years, "area": self.areas, "line": self.lines} | fixed

    def tables(self, scenario: str, is_baseline: bool, countries: int) -> dict[str, pd.DataFrame]:
        def tidy(name: str, column: str, **fixed: str) -> pd.DataFrame:
            dims = ["year", "area", *VARIABLES[name][0]]
            rows = pd.MultiIndex.from_product([self.labels[dim] for dim in dims], names=dims)
            table = pd.DataFrame({column: self.values[name].ravel()}, rows).reset_index()
            last = table.columns[-2:]
            columns = ["scenario", "year", "area", *fixed, "line", *last]
            return table.assign(scenario=scenario, **fixed).reindex(columns=columns)

        measures = [name.removesuffix("_range") for name in VARIABLES if name.endswith("_range")]
        spread = {"headcount": "share_of_spread", "pushed_into_poverty": "share_of_effect_spread"}
        skipped = "pushed_into_poverty" if is_baseline else None
        sources = pd.concat(tidy(n, "share", measure=m) for m, n in spread.items() if m != skipped)
        drawn = pd.concat(tidy(f"{m}_range", "value", measure=m) for m in measures if m != skipped)
        return {
            # The longest table of all takes half the memory with categories for its text.
            "uncertainty": drawn.astype(dict.fromkeys(("scenario", "area", "measure"), "category")),
            "uncertainty_sources": sources[sources["area"].isin(self.areas[:-countries])],
            "targets": tidy("chance", "chance"),
        }


def with_ranges(cube: "xr.Dataset", ranges: Mapping[str, Ranges]) -> "xr.Dataset":
    """`ranges` is by scenario, in the cube's order."""
    if not ranges:
        return cube
    labels = next(iter(ranges.values())).labels
    meanings = {
        "area": "the world, a region or a country's code",
        "quantile": "quantile of the draws",
        "source": "source of uncertainty",
        "target": "target headcount",
    }
    for name, meaning in meanings.items():
        is_text = name in ("area", "source")
        attributes = {"long_name": meaning} | ({} if is_text else {"units": "1"})
        cube.coords[name] = (name, np.array(labels[name], object if is_text else float), attributes)
    cube["area"].attrs["countries"] = np.int32(cube.sizes["country"])  # so that a selection shows
    for name, (dims, meaning) in VARIABLES.items():
        values = np.array([each.values[name] for each in ranges.values()])
        measure = MEASURES.get(name.removesuffix("_range"))
        units = measure.attributes["units"] if measure else "1"
        cube[name] = (
            ("scenario", "year", "area", *dims),
            values,
            {"long_name": meaning, "units": units},
        )
    return cube
