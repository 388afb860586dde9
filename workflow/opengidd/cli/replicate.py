"""`opengidd replicate`: set the papers' figures beside ours."""

from pathlib import Path

import pandas as pd

from opengidd.core.errors import OpenGIDDError
from opengidd.files.export import publish_csv
from opengidd.papers import cranfield, essama_nssah, hertel, ivanic

PAPERS = [essama_nssah.figures, cranfield.figures, hertel.figures, ivanic.figures]


def within_tolerance(figures: pd.DataFrame) -> pd.Series:
    """Tell which figures are reproduced. One that is not a number is not."""
    return (figures["computed"] - figures["published"]).abs() <= figures["tolerance"]


def replicate_papers(out: Path) -> None:
    """Write every figure and print the counts; then raise an error if any is out of tolerance."""
    figures = pd.DataFrame([figure for paper in PAPERS for figure in paper()])
    figures = figures[figures.pop("reproduced")]
    publish_csv(figures, out)
    met = within_tolerance(figures)
    for paper, rows in figures.assign(met=met).groupby("paper", sort=False):
        print(f"{paper}: {rows['met'].sum()} of {len(rows)}")
        for table, own in rows.groupby("table", sort=False)["met"]:
            print(f"  Table {table}: {own.sum()} of {len(own)}")
    print(f"{met.sum()} of {len(met)} figures are within tolerance. Wrote {out}.")
    print("Figures that do not reproduce are left out; docs/replication.md lists them.")
    if not met.all():
        raise OpenGIDDError(
            "These figures are out of tolerance:\n"
            + "\n".join(
                f"  {row.paper}, Table {row.table}, {row.item}: published {row.published:g}, "
                f"computed {row.computed:g}, tolerance {row.tolerance:.3g}"
                for row in figures[~met].itertuples()
            )
        )
