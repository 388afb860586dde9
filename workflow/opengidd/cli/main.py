"""The commands. Each imports what it needs when called, so that --help is quick."""

import atexit
import gc
import signal
import sys
from io import TextIOWrapper
from pathlib import Path
from typing import Annotated

import typer

from opengidd import __version__
from opengidd.core.errors import OpenGIDDError
from opengidd.files.project import EXAMPLE_CONFIG
from opengidd.pipeline.standby import standing_by
from opengidd.pipeline.warm import RARE_COLLECTION

app = typer.Typer(
    help="Project global poverty and inequality from household surveys and a world CGE model.\n\n"
    "For the real world, start with: opengidd init DIR --world",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
)

Data = Annotated[
    Path | None, typer.Option(metavar="DIR", help="A folder of published data and surveys.")
]


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"opengidd {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Print the version."),
    ] = False,
) -> None:
    pass


@app.command()
def run(
    arguments: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[CONFIG] [-- SNAKEMAKE OPTIONS]",
            help="A YAML config; by default, the fictional example. "
            "For the real world, write one with: opengidd init DIR --world",
            show_default=False,
        ),
    ] = None,
    data: Data = None,
    results: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Where to write.", show_default="results/<config name>"),
    ] = None,
    cores: Annotated[int | None, typer.Option(min=1, metavar="N", show_default="all")] = None,
    profile: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="Submit the jobs: 'slurm', or a Snakemake profile's folder."
        ),
    ] = None,
) -> None:
    """Run every stage, from surveys to the cube. Only what has changed is redone."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # `kill` also cancels the jobs
    options = list(arguments or [])
    config = Path(options.pop(0)) if options and not options[0].startswith("-") else EXAMPLE_CONFIG
    with standing_by(shown=bool(options), submitting=bool(profile)) as start:
        from opengidd.config.plan import prepare_run
        from opengidd.pipeline.launch import run_workflow

        plan = prepare_run(config, data, results)
        raise typer.Exit(run_workflow(plan, data, cores, start, options, profile))


@app.command()
def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A new folder.")],
    world: Annotated[
        bool, typer.Option("--world", help="Project the real world, by the recommended method.")
    ] = False,
) -> None:
    """Write a project that you can edit: the fictional example, or with --world the real world."""
    from opengidd.cli.init import write_project, write_world_config

    config = write_world_config(folder) if world else write_project(folder)
    inputs = "" if world else " and its inputs"
    typer.echo(f'Wrote {config}{inputs}. Run it with:\n  opengidd run "{config}"')
    if world:
        typer.echo("The first run downloads the published data, unless you add --data DIR.")


@app.command()
def check(
    config: Annotated[Path, typer.Argument(metavar="CONFIG", help="A YAML config.")],
    data: Data = None,
) -> None:
    """Read a config and all its inputs, and list their problems. Nothing is solved."""
    from opengidd.pipeline.check import check_inputs

    typer.echo(check_inputs(config, data))


@app.command()
def fetch(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The data folder to fill.")],
    config: Annotated[
        Path | None,
        typer.Argument(metavar="[CONFIG]", help="Fetch only what this YAML config needs."),
    ] = None,
) -> None:
    """Download the published data into a folder, for use with --data where there is no network."""
    from opengidd.cli.fetch import fill_folder

    typer.echo(fill_folder(folder, config))


Results = Annotated[Path, typer.Argument(metavar="RESULTS", help="The folder of a finished run.")]


@app.command()
def households(
    results: Results,
    country: Annotated[str, typer.Option(metavar="CODE", help="Its code or name.")],
    to: Annotated[Path, typer.Option(metavar="FILE", help="A .dta, .csv or .parquet file.")],
    scenario: Annotated[str, typer.Option(metavar="NAME")] = "baseline",
    year: Annotated[int | None, typer.Option(metavar="YYYY", show_default="the last")] = None,
) -> None:
    """Write a country's simulated households, with their survey's keys."""
    from opengidd.files.labelled import require_known_type, write_labelled
    from opengidd.pipeline import households as made

    require_known_type(to)
    table = made.households(results, country, scenario, year)
    write_labelled(table, to)
    typer.echo(f"Wrote {to}: {table.attrs['title']}, {len(table):,} rows.")


@app.command()
def brief(
    results: Results,
    place: Annotated[str, typer.Argument(metavar="PLACE", help="A country, a region or a group.")],
    to: Annotated[Path, typer.Option(metavar="FILE.html", help="Receives the page.")],
) -> None:
    """Write a brief of one page: poverty's path, who is poor, and what each scenario does."""
    from opengidd.cli.brief import write_brief

    write_brief(results, place, to)
    typer.echo(f"Wrote {to}.")


def _reading(metavar: str, text: str) -> object:
    return typer.Option(metavar=metavar, help=text, rich_help_panel="If a message asks for it")


@app.command()
def describe(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A survey's data file.")],
    welfare: Annotated[str, typer.Option(metavar="COL", help="Welfare per person.")],
    weight: Annotated[str | None, typer.Option(metavar="COL", help="The row's weight.")] = None,
    size: Annotated[
        str | None, typer.Option(metavar="COL", help="Household size, if rows are households.")
    ] = None,
    line: Annotated[
        list[float] | None, typer.Option(metavar="X", help="A poverty line, in welfare's units.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
    encoding: Annotated[str | None, _reading("NAME", "The code page, such as cp1252.")] = None,
    delimiter: Annotated[str | None, _reading("MARK", "One of , ; | tab or space.")] = None,
    decimal: Annotated[str | None, _reading("MARK", "The decimal mark: . or ,")] = None,
    header_row: Annotated[int | None, _reading("N", "The row that names the columns.")] = None,
    footer_rows: Annotated[int | None, _reading("N", "Rows of totals or notes at the end.")] = None,
    sheet: Annotated[str | None, _reading("NAME", "The sheet, or R data frame.")] = None,
    member: Annotated[str | None, _reading("NAME", "The file inside a zip archive.")] = None,
    missing: Annotated[
        list[str] | None, _reading("CODE", "A code for 'no answer', such as -9. Repeat for more.")
    ] = None,
) -> None:
    """Print a survey's population, mean, inequality and headcounts.

    Reads Stata, SPSS, SAS, Parquet, Excel, R and delimited text, also zipped or gzipped.
    """
    from opengidd.cli.describe import describe_file
    from opengidd.core.settings import validate
    from opengidd.files.reading import Reading

    given = {
        "encoding": encoding,
        "delimiter": delimiter,
        "decimal": decimal,
        "header_row": header_row,
        "footer_rows": footer_rows,
        "sheet": sheet,
        "member": member,
        "missing": missing or [],
    }
    reading = validate(Reading, given, "The options")
    figures, remarks = describe_file(file, welfare, weight, size, line or [], reading, as_json)
    for remark in remarks:
        typer.echo(f"Note: {remark}", err=True)
    typer.echo(figures)


GtapFolder = Annotated[
    Path, typer.Argument(metavar="GTAP_DIR", help="The folder of a GTAP database.")
]


@app.command()
def solve(
    database: GtapFolder,
    shock: Annotated[Path, typer.Argument(metavar="SHOCK.yaml", help="Model, closure and shocks.")],
    out: Annotated[
        Path, typer.Option(metavar="FILE.csv", help="Receives every variable's change.")
    ],
) -> None:
    """Solve a comparative-static shock, and report it under GTAP's variable names."""
    from opengidd.cli.solve import solve_experiment

    typer.echo(solve_experiment(database, shock, out))


@app.command()
def aggregate(
    database: GtapFolder,
    mapping: Annotated[
        Path, typer.Argument(metavar="MAPPING.yaml", help="Groups of regions, sectors and factors.")
    ],
    out: Annotated[Path, typer.Option(metavar="DIR", help="Receives the new HAR files.")],
) -> None:
    """Aggregate a GTAP database, and write it in the version 7 layout."""
    from opengidd.cli.aggregate import aggregate_database

    typer.echo(aggregate_database(database, mapping, out))


@app.command()
def replicate(
    out: Annotated[
        Path, typer.Option(metavar="FILE.csv", help="Receives each published and computed figure.")
    ],
) -> None:
    """Recompute the papers' published figures, offline. Fails if one is out of tolerance."""
    from opengidd.cli.replicate import replicate_papers

    replicate_papers(out)


def main() -> None:
    gc.set_threshold(RARE_COLLECTION)
    atexit.register(gc.freeze)  # what is left need not be searched for garbage
    for stream in (sys.stdout, sys.stderr):  # a Windows code page lacks many letters
        if isinstance(stream, TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        app()
    except OpenGIDDError as error:
        typer.echo(f"Error: {error}", err=True)
        sys.exit(1)
    except MemoryError:
        typer.echo("Error: memory ran out. Use smaller inputs, or a larger computer.", err=True)
        sys.exit(1)
