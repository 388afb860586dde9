"""Which stage needs which, and with what settings. Runs, `check` and the tests all follow this.

A job is redone when one of its arguments changes, so each is given only what it reads.
"""

from typing import TYPE_CHECKING

from opengidd.climate.settings import BOOTSTRAP
from opengidd.config.plan import Plan, TwoSectorPlan
from opengidd.config.resolve import BASELINE, Scenario
from opengidd.config.sense import config_notes
from opengidd.config.tables import tables_of
from opengidd.pipeline.graph_of_inputs import Inputs
from opengidd.pipeline.jobs import CUBE, SUMMARY, Graph, csv_files, later, unloaded
from opengidd.pipeline.stages.bundles import (
    DrawnClimate,
    PastErrors,
    Provenance,
    ScenarioOutlook,
    WorldHouseholds,
)

if TYPE_CHECKING:
    import pandas as pd

    from opengidd.cube.ranges import Ranges
    from opengidd.pipeline.stages import (
        nations,
        ranges,
        results,
        scenarios,
        scores,
        simulation,
        strata,
        two_sector,
    )
    from opengidd.pipeline.work import Made
else:
    globals().update(
        unloaded("nations ranges results scenarios scores simulation strata two_sector")
    )


def build_graph(plan: Plan | TwoSectorPlan) -> Graph:
    if isinstance(plan, Plan):
        return _Projection(plan).graph
    graph, tables = Graph(), ("economy", "poverty", "inequality", "parameters", "notes")
    writes = [SUMMARY, *csv_files("tables", tables)]
    graph.add(two_sector.solve_two_sector, writes=writes)(plan.config, plan.sam, str(plan.path))
    return graph


class _Projection(Inputs):
    def __init__(self, plan: Plan) -> None:
        super().__init__(plan)
        self.scenarios()
        self.results()

    def scenarios(self) -> None:
        plan, config, add = self.plan, self.config, self.graph.add
        self.solved: dict[str, scenarios.Solved] = {}
        self.simulated: dict[str, simulation.Simulated] = {}
        self.analysed: dict[str, simulation.Analysed] = {}
        self.drawn: dict[str, Made[Ranges]] = {}
        self.nations: dict[str, dict[str, nations.Nation]] = {}
        self.climates = {}
        if config.macro:
            self.imported = add(scenarios.import_macro, checks=True)(
                plan.named[config.macro.file],
                config.macro,
                config.baselines,
                self.studied.lined_up,
                config.studied_surveys,
                self.all_years,
                for_strata=config.strata is not None,
            )
        elif config.forecast:
            self.imported = add(scenarios.follow_forecast)(
                plan.named[config.forecast.file],
                config.forecast,
                config.baselines,
                config.countries,
                self.studied,
                self.demography,
                self.tastes.by_country,
                {country: survey.farm_share for country, survey in self.surveys.items()},
                self.all_years,
            )
        elif self.database and not config.growth_only:
            runs = {name: config.runs[name] for name in config.baselines}
            self.climates = add(scenarios.check_scenarios, checks=True)(
                str(plan.path),
                {name: plan.scenario_inputs(name) for name in runs},
                {name: self.regions_of(run).paths for name, run in runs.items()},
                self.database.accounts,
                self.national,
                plan.undamaged_climate,
                {name: plan.transfer(name) for name in runs},
            ).value
        self.with_lines = {c: own for c, own in self.surveys.items() if c in config.national_lines}
        if config.national_lines:
            self.priced = add(nations.price_national_lines)(config.national_lines, self.with_lines)
        for run in config.runs.values():
            self.scenario(run)
        for name, run in config.runs.items():
            if run.groups:
                parts = [self.simulated[each].part for each in run.partial_runs()]
                add(simulation.attribute_effects, name)(name, run.groups, parts, self.measuring)

    def scenario(self, run: Scenario) -> None:
        name, add = run.name, self.graph.add
        if self.config.macro or self.config.forecast:
            linkage = self.imported.value
        elif self.config.growth_only:
            growth, surveyed = self.own_growth(run.setting.growth), self.config.studied_surveys
            linkage = add(scenarios.follow_growth, name)(
                name,
                run.baseline,
                self.studied,
                growth,
                surveyed,
                self.all_years,
                self.plan.scenario_inputs(name),
            ).value
        else:
            solve = add(scenarios.solve_scenario, name, waits=True, reported=run.reported)
            self.solved[name] = solve(
                name,
                self.plan.scenario_inputs(name),
                self.reconciled.accounts,
                self.regions_of(run),
                self.national,
                self.tastes.world if run.setting.cge.model.demand == "aidads" else None,
                None if run.is_baseline else self.solved[run.baseline],
                self.all_years,
            )
            linkage = self.solved[name].linkage
        asked = self.config.people_of(run)
        households = WorldHouseholds(
            self.weighted[asked],
            self.stand_ins.get(asked),
            self.reconciled.fallbacks,
            self.reconciled.changes,
            self.populations[asked],
            self.national,
            self.tastes.by_country,
            self.observed,
            self.ranked,
        )
        outlook = ScenarioOutlook(
            name,
            linkage,
            run.setting.assignment,
            self.plan.transfer(name),
            run.damage_elasticity,
            self.simulated[run.damages_alone].part if run.damages_alone else None,
        )
        usual = None if run.is_baseline else self.simulated[run.baseline]
        self.simulated[name] = add(simulation.simulate_scenario, name, reported=run.reported)(
            households, outlook, usual, self.measuring
        )
        if run.reported:
            self.analysis(run, linkage)
        if run.reported and (lines := self.config.national_lines):
            self.nations[name] = add(nations.measure_nations, name)(
                (households, outlook, usual, self.measuring),
                lines,
                self.with_lines,
                self.priced.value,
                self.plan.drivers.get("official_lines", {}).get("headcounts"),
                self.nations.get(BASELINE),
                self.nations.get(run.baseline),
            ).value

    def analysis(self, run: Scenario, linkage: "pd.DataFrame") -> None:
        name, add, config = run.name, self.graph.add, self.config
        parts = {each: self.simulated[each].part for each in (run.baseline, name)}
        pass_through = run.setting.assignment.pass_through
        earlier = [] if run.is_baseline else self.analysed[run.baseline].observed
        self.analysed[name] = add(simulation.analyse_scenario, name, reported=False)(
            parts, earlier, linkage, pass_through, self.measuring, self.groups
        )
        if not config.uncertainty:
            return
        past = PastErrors(
            self.observed.errors if self.observed else None,
            self.observed.survey_years if self.observed else {},
            pass_through,
            self.years[-1] if config.backcast else config.observed_until,
        )
        climate = DrawnClimate(
            self.solved[name].warmed if run.climate and name in self.solved else None,
            self.plan.named.get(BOOTSTRAP) if run.climate and run.climate.has_draws else None,
            alone=not (run.shocks or run.asks or run.tax_replacement),
        )
        self.drawn[name] = add(ranges.draw_ranges, name)(
            config.uncertainty,
            (name, parts[name]),
            None if run.is_baseline else (parts[run.baseline], self.drawn[run.baseline].value),
            past,
            climate,
            self.measuring,
            self.groups,
        )

    def results(self) -> None:
        plan, config, add = self.plan, self.config, self.graph.add
        simulated = {name: self.simulated[name] for name in config.baselines}
        if config.strata:
            add(strata.tabulate_strata, writes=["tables/strata.har"])(
                {
                    country: later(survey)
                    for country, survey in self.surveys.items()
                    if country in config.studied_surveys
                },
                self.reconciled.fallbacks,
                config.strata,
                self.lines,
                self.tastes,
                {name: each.linkage for name, each in simulated.items()},
                config.baselines,
                self.years,
            )
        if config.reads("validation") or config.backcast:
            add(scores.score_baseline)(
                simulated[BASELINE],
                self.drawn[BASELINE].tables if config.backcast and self.drawn else None,
                self.national,
                self.measuring,
                plan.drivers.get("validation"),
                (plan.drivers["backcast"], config.backcast) if config.backcast else None,
            )
        provenance = Provenance(
            plan.credits,
            self.reconciled.fallbacks,
            config.example is not None,
            not (config.countries or config.forecast),
            config.titles,
            self.groups,
            [(path, plan.public_name(path)) for path in plan.inputs],
        )
        add(results.assemble_cube, writes=[CUBE], reported=False)(
            {name: each.part for name, each in simulated.items()},
            {name: each.value for name, each in self.drawn.items()},
            config.baselines,
            self.measuring,
            provenance,
            config.model_dump_json(exclude={"dask"}),
        )
        backdrop = {}
        if config.report.map or config.report.history:
            files = plan.drivers.get("map"), plan.drivers.get("history")
            backdrop = add(results.prepare_backdrop)(*files, self.lines).value
        tables = tables_of(config)
        writes = [SUMMARY, "report.html", "tables/results.xlsx", *csv_files("tables", tables)]
        add(results.write_report, writes=writes)(
            list(self.analysed.values()),
            [({}, config_notes(config)), *self.graph.findings],
            tables,
            config.baselines,
            self.measuring,
            provenance,
            self.climates,
            backdrop,
            self.regions_of(config.runs[BASELINE]).region_of if self.solved else None,
        )
