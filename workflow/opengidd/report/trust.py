"""The report's section on how far to trust a run."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd

from opengidd.cube.reading import WORLD, Reader
from opengidd.report.notes import gathered

EVIDENCE = {
    "survey": "household survey records",
    "synthetic": "synthetic households, built to match published figures",
    "grouped": "a published distribution, moved by its mean",
    "imputed": "no survey at all: a distribution predicted from GDP, health and urbanisation",
}
_MOST_UNFOLDED = 10


class Block(NamedTuple):
    """A heading, what to make of it, and a table of text that may be empty."""

    title: str
    text: str
    columns: list[str]
    rows: Sequence[Sequence[str]]

    @property
    def folded(self) -> bool:
        return len(self.rows) > _MOST_UNFOLDED


Tables = Mapping[str, pd.DataFrame]


def trust_blocks(reader: Reader, tables: Tables) -> list[Block]:
    """Return the blocks in order. One whose subject the run does not have is left out."""
    blocks = _evidence(reader, tables)
    if reasons := reader.attribute("fallbacks"):
        text = "These surveys could not be used, and each country's published deciles stand in."
        blocks.append(Block("Surveys replaced", text, ["Country", "Why"], [*reasons.items()]))
    for name, make in (("validation", _validation), ("backcast_scores", _backcast)):
        blocks += [make(tables[name])] if len(tables.get(name, ())) else []
    blocks += [_outliers(tables["outliers"]), _reconciliation(tables["reconciliation"])]
    blocks += [_weights(tables["weights"])] if len(tables["weights"]) else []
    return [*blocks, _solver(reader, tables["cge"]), _notes(tables["notes"])]


def country_remarks(reader: Reader, tables: Tables) -> dict[str, str]:
    """Return what to know before quoting each country."""
    notes, remarks = tables["notes"], {}
    weighty = notes[notes["weight"] == "high"].groupby("subject")["message"].agg(" ".join)
    for row in _countries(reader, tables).itertuples():
        year = "" if row.evidence == "imputed" else f", {row.survey_year // 1:.0f}"
        text = f"Evidence: {EVIDENCE[row.evidence]} ({row.welfare_type}{year})."
        remarks[row.country] = f"{text} {weighty.get(row.country, '')}".strip()
    return remarks


def _block(title: str, text: str, table: pd.DataFrame, **columns: str) -> Block:
    """`columns` gives each column's heading and, after a bar, the format of its numbers."""
    headings = {name: spec.partition("|") for name, spec in columns.items()}

    def cell(value: Any, name: str) -> str:
        return "" if pd.isna(value) else format(value, headings[name][2])

    rows = [[cell(row[name], name) for name in columns] for row in table.to_dict("records")]
    return Block(title, text, [heading for heading, _, _ in headings.values()], rows)


def _countries(reader: Reader, tables: Tables) -> pd.DataFrame:
    names = ("country", "country_name", "region", "evidence", "welfare_type", "survey_year")
    people = tables["countries"].drop_duplicates("country")["population"].to_numpy()  # at the start
    return pd.DataFrame({name: reader.labels(name) for name in names}).assign(
        share=people / people.sum()
    )


def _evidence(reader: Reader, tables: Tables) -> list[Block]:
    countries = _countries(reader, tables)
    kinds = countries.groupby("evidence")["share"].agg(["size", "sum"]).reset_index()
    return [
        _block(
            "Evidence",
            "What each country's distribution rests on.",
            kinds.assign(meaning=kinds["evidence"].map(EVIDENCE)),
            evidence="Level",
            meaning="Rests on",
            size="Countries",
            sum=f"People, {reader.base_year}|.1%",
        ),
        _block(
            "Evidence by country",
            "Some countries measure income and others consumption. Totals mix the two.",
            countries.assign(survey_year=countries["survey_year"] // 1),
            country="Code",
            country_name="Country",
            evidence="Level",
            welfare_type="Measures",
            survey_year="Survey|.0f",
        ),
    ]


def _validation(table: pd.DataFrame) -> Block:
    return _block(
        "Against official figures",
        "The baseline's world poverty rate. tables/validation.csv has the regions and other lines.",
        table[(table["region"] == WORLD) & (table["line"] == table["line"].min())],
        year="Year",
        line="Line, $|.2f",
        opengidd="This run|.1%",
        official="Official|.1%",
        source="Source",
    )


def _backcast(table: pd.DataFrame) -> Block:
    return _block(
        "Against later surveys",
        "Mean absolute errors of the projection, and of holding each distribution's shape fixed.",
        table[table["sample"] == "all"],
        measure="Measure",
        countries="Countries",
        projected_error="Projection|.3f",
        neutral_error="Fixed shape|.3f",
    )


def _outliers(table: pd.DataFrame) -> Block:
    text = "Each of these moves very far, from the base year or the baseline. Quote with care."
    return _block(
        "Projections in doubt",
        text if len(table) else "No country moves beyond the limits that are checked.",
        table,
        scenario="Scenario",
        country="Country",
        measure="Measure",
        times_base_year="Times the base year|.2f",
        times_baseline="Times the baseline|.2f",
    )


def _reconciliation(table: pd.DataFrame) -> Block:
    text = "Value added before and after the accounts met the surveys, in millions of dollars."
    return _block(
        "Reconciliation",
        text if len(table) else "No survey was reconciled with the accounts.",
        table,
        country="Country",
        block="Sector",
        factor="Factor",
        gtap="Accounts|,.0f",
        survey="Survey|,.0f",
        reconciled="Reconciled|,.0f",
        change="Change|+,.0f",
    )


def _weights(table: pd.DataFrame) -> Block:
    ranges = table.groupby("country", as_index=False).agg(
        low=("smallest_multiplier", "min"),
        high=("largest_multiplier", "max"),
        effective=("effective_households", "min"),
    )
    return _block(
        "Weights",
        f"To match each year's age and education, households' weights are multiplied by "
        f"{ranges['low'].min():.2g} to {ranges['high'].max():,.1f}. The wider a country's range, "
        "the fewer households its results rest on.",
        ranges.sort_values("high", ascending=False),
        country="Country",
        low="Smallest|.2g",
        high="Largest|,.1f",
        effective="Fewest effective households|,.0f",
    )


def _solver(reader: Reader, cge: pd.DataFrame) -> Block:
    names = ["scenario", "residual", "iterations"]
    worst = cge.reindex(columns=names).dropna().groupby("scenario").max()
    solved = {name: [f"{gap:.1e}", f"{steps:.0f}"] for name, gap, steps in worst.itertuples()}
    rows = [[name, *solved.get(name, ["not solved in this run", ""])] for name in reader.scenarios]
    text = "How far from equilibrium the world model is left, in its worst year."
    return Block("Solver", text, ["Scenario", "Largest residual", "Most iterations"], rows)


def _notes(table: pd.DataFrame) -> Block:
    text = "What was dropped, filled or approximated, the weightiest first."
    if table.empty:
        text = "The run gave none."
    return _block(
        "Warnings", text, gathered(table), weight="Weight", message="Note", subject="Concerns"
    )
