"""`opengidd solve`: one comparative-static experiment."""

import sys
from collections.abc import Mapping
from itertools import product
from pathlib import Path

from opengidd.accounts.read import made_ready, read_gtap
from opengidd.cge.model import calibrate
from opengidd.cge.settings import Experiment
from opengidd.cge.static import solve_static
from opengidd.cge.variables import Variable, report
from opengidd.config.sense import ADVICE, config_notes
from opengidd.core.errors import within
from opengidd.core.settings import validate
from opengidd.files.export import guarded
from opengidd.files.storage import atomic
from opengidd.files.text import read_yaml


def solve_experiment(folder: Path, shock_file: Path, out: Path) -> str:
    """Write the results, and return a summary."""
    experiment = validate(Experiment, read_yaml(shock_file), shock_file, ADVICE)
    for note in config_notes(experiment):  # first, since such a shock may well not solve
        print(f"{shock_file}, {note.message}", file=sys.stderr)
    with within(shock_file, unless=folder):
        data, roles = made_ready(read_gtap(folder), experiment.accounts, complete=False)
        model = calibrate(data, roles, experiment)
        path = solve_static(model, experiment.shocks, experiment.solver)
    variables = report(model, path.states)
    write_variables(variables, out)

    largest = sorted(range(len(data.regions)), key=lambda r: -abs(variables["EV"].values[r]))[:15]
    rows = [
        f"{data.regions[r]:<14}{variables['EV'].values[r]:>14,.1f}"
        + "".join(f"{variables[name].values[r]:>9.3f}" for name in ("qgdp", "tot"))
        for r in sorted(largest)
    ]
    return "\n".join(
        [
            f"Solved {data.size} ({experiment.model.preset}, {model.bank.rule}) in "
            f"{path.iterations} iterations; the largest residual is {path.residual:.1e}.\n",
            f"{'region':<14}{'EV, $ million':>14}{'qgdp %':>9}{'tot %':>9}",
            *rows,
            *(["..."] if len(rows) < len(data.regions) else []),
            f"{'world':<14}{float(variables['WEV'].values):>14,.1f}",
            f"\nAll variables: {out}",
        ]
    )


def write_variables(variables: Mapping[str, Variable], path: Path) -> None:
    """Write `variable,index,value`. Bilateral trade has millions of rows, so they are streamed."""
    with atomic(path) as draft, draft.open("w", encoding="utf-8", newline="") as file:
        file.write("variable,index,value\n")
        for name, (values, axes) in variables.items():
            if not values.size:
                continue
            first, *others = axes or (("",),)
            *outer, inner = [guarded(label) for label in first], *others
            marks = {mark for axis in axes for label in axis for mark in label}
            quote = '"' if marks & set(',"\r\n') else ""
            # One format string for a whole row of the array is far faster than one a line.
            endings = [f"{_escaped(label)}{quote},%.9g\n" for label in inner]
            rows = (values + 0.0).reshape(-1, len(inner))
            for labels, row in zip(product(*outer), rows, strict=True):
                start = f"{name},{quote}" + "".join(f"{_escaped(label)}|" for label in labels)
                file.write((start + start.join(endings)) % tuple(row.tolist()))


def _escaped(label: str) -> str:
    return label.replace('"', '""').replace("%", "%%")
