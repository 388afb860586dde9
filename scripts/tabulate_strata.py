"""Write the strata's parameters, and every scenario's effect on their poverty."""

from typing import TYPE_CHECKING

from opengidd.core.jobs import job
from opengidd.files.export import publish_csv
from opengidd.files.har import write_har
from opengidd.files.storage import load, save
from opengidd.files.tables import read_own_csv
from opengidd.micro.preferences import read_preferences
from opengidd.micro.strata.export import har_headers
from opengidd.micro.strata.tables import (
    change_table,
    earnings_table,
    parameter_table,
    summary_table,
)

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

if __name__ == "__main__":
    given, made, params = snakemake.input, snakemake.output, snakemake.params
    with job("Measuring poverty by stratum", snakemake.log[0]):
        failed = load(given.fallbacks[0]) if given.fallbacks else {}
        countries = [own for own in map(load, given.strata) if own and own.country not in failed]
        linkage, living_costs = (
            dict(zip(params.baselines, map(read_own_csv, paths), strict=True))
            for paths in (given.linkage, given.living_costs)
        )
        demand = read_own_csv(given.demand)
        parameters, undefined = parameter_table(countries, read_preferences(demand))
        earnings = earnings_table(countries)
        demand = demand[demand["country"].isin(parameters["country"])]
        changes, large = change_table(countries, linkage, living_costs, params.baselines)
        publish_csv(parameters, made.parameters)
        publish_csv(earnings, made.earnings)
        publish_csv(demand, made.demand)
        publish_csv(changes, made.changes)
        publish_csv(summary_table(changes), made.summary)
        write_har(har_headers(parameters, earnings, demand), made.har)
        save(undefined + large, made.notes)
