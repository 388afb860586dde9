"""Which stage needs which, and with what settings. Runs, `check` and the tests all follow this.

A job is redone when one of its arguments changes, so each is given only what it reads.
"""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from opengidd.climate.settings import BOOTSTRAP
from opengidd.config.plan import Plan, TwoSectorPlan
from opengidd.config.resolve import BASELINE, Growth, PeopleAsked, Scenario
from opengidd.config.sense import config_notes
from opengidd.config.tables import tables_of
from opengidd.cube.layout import Measuring
from opengidd.drivers.registry import DRIVERS
from opengidd.drivers.settings import MIDDLE_SSP
from opengidd.pipeline.jobs import CUBE, SUMMARY, Graph, Unloaded, later
from opengidd.pipeline.stages.bundles import (
    DrawnClimate,
    PastErrors,
    Provenance,
    ScenarioOutlook,
    WorldHouseholds,
)

if TYPE_CHECKING:
    import pandas as pd

    from opengidd.pipeline.stages import (
        accounts,
        anchors,
        by_rank,
        demand,
        drivers,
        example,
        nations,
        populations,
        ranges,
        results,
        scenarios,
        scores,
        simulation,
        strata,
        surveys,
        synthetic,
        two_sector,
    )
    from opengidd.pipeline.work import Result
else:
    _MODULES = """accounts anchors by_rank demand drivers example nations populations ranges
        results scenarios scores simulation strata surveys synthetic two_sector"""
    globals().update({n: Unloaded(f"opengidd.pipeline.stages.{n}") for n in _MODULES.split()})

_PEOPLE = ("population", "education")
_HAR = ("basedata.har", "sets.har", "default.prm")


def build_graph(plan: Plan | TwoSectorPlan) -> Graph:
    if isinstance(plan, Plan):
        return _Projection(plan).graph
    graph, tables = Graph(), ("economy", "poverty", "inequality", "parameters", "notes")
    writes = [SUMMARY, *_files("tables", tables)]
    graph.add(two_sector.solve_two_sector, writes=writes)(plan.config, plan.sam, str(plan.path))
    return graph


def _files(folder: str, names: Iterable[str]) -> list[str]:
    return [f"{folder}/{name}.csv" for name in names]


class _Projection:
    def __init__(self, plan: Plan) -> None:
        self.plan, self.config, self.graph = plan, plan.config, Graph()
        self.years, self.lines = plan.config.years.reported, plan.config.poverty_lines
        self.all_years = plan.config.simulated_years
        floor = plan.config.microsimulation.log_floor
        self.measuring = Measuring(self.years, self.lines, floor, plan.config.observed_until)
        self.reported: list[Result] = []
        """The results whose notes and tables are published, in order."""
        self.inputs()
        self.households()
        self.scenarios()
        self.results()

    def inputs(self) -> None:
        plan, config, add = self.plan, self.config, self.graph.add
        if config.example:
            made = [p.relative_to(plan.results).as_posix() for p in plan.generated]
            add(example.generate_example, writes=made)(config.example)
            self.graph.makers = dict.fromkeys(plan.generated, "generate_example")
        files = {name: paths for name, paths in plan.drivers.items() if name in DRIVERS}
        files["gdp"] = plan.growth_files(config.setting.growth)
        people = {name: files.pop(name) for name in _PEOPLE}
        self.people = add(drivers.prepare_demography, writes=_files("drivers", people))(
            people, config.drivers.own_reading(), config.years.base
        )
        self.national = add(drivers.prepare_economy, writes=_files("drivers", files))(
            files,
            config.drivers.own_reading(),
            config.years.base,
            config.setting.growth,
            config.microsimulation.base_year_pass_through,
            hindsight=config.backcast is None,
            covariates=plan.drivers.get("imputation", {}).get("covariates"),
            demography=self.people.demography if config.reads("forecasts") else None,
        )
        self.reported += [self.people, self.national]
        self.studied = self.national
        if config.countries:
            self.studied = add(drivers.choose_countries)(
                self.national, config.countries, list(config.surveys)
            )
        self.groups = add(drivers.list_groups)(
            self.national.economy, config.groups, config.countries
        ).groups
        self.observed = None
        estimated = config.backcast and config.uses_history
        if config.anchoring or estimated:
            self.observed = add(anchors.line_up_surveys)(
                self.studied,
                [y for y in self.all_years if y <= config.observed_until and config.anchoring],
                config.microsimulation.base_year_pass_through,
                (plan.drivers["backcast"], config.years.base) if estimated else None,
            )
        self.other_people()
        self.database = None
        self.regions: dict[tuple[Growth, PeopleAsked], accounts.Regions] = {}
        if not config.accounts:
            return
        if config.accounts.open:
            writes = [f"open_accounts/{name}" for name in _HAR]
            groups = ("open_accounts", "open_trade", "open_energy", "co2")
            self.database = add(accounts.build_open_accounts, writes=writes)(
                {key: file for name in groups for key, file in plan.drivers.get(name, {}).items()},
                config.accounts,
                self.people.demography,
                self.national,
                list(config.surveys),
                hindsight=config.backcast is None,
            )
        else:
            self.database = add(accounts.read_accounts)(
                plan.gtap,
                config.accounts,
                self.national.economy,
                config.years.base,
                plan.drivers.get("co2", {}).get("by_fuel"),
            )
        self.reported.append(self.database)
        for run in config.runs.values():
            growth = run.setting.growth
            key = growth, config.people_of(run)
            if key not in self.regions and (run.name == BASELINE or not config.macro):
                self.regions[key] = add(accounts.gather_regions, run.name)(
                    self.database.accounts,
                    self.populations[key[1]].demography,
                    self.studied,
                    config.studied_surveys,
                    self.years[-1],
                    self.own_growth(growth),
                )
        self.reported += self.regions.values()

    def other_people(self) -> None:
        plan, config, add = self.plan, self.config, self.graph.add
        self.populations = {PeopleAsked(MIDDLE_SSP): self.people}
        self.people_names: dict[PeopleAsked, str] = {}
        tables = {ssp: plan.named[file] for ssp, file in config.population_files.items()}
        for run in config.runs.values():
            asked = config.people_of(run)
            plain = PeopleAsked(asked.ssp)
            if plain not in self.populations:
                self.populations[plain] = add(populations.project_population, asked.ssp)(
                    asked.ssp,
                    tables[asked.ssp],
                    tables[MIDDLE_SSP],
                    self.people.demography,
                    self.national,
                    config.observed_until,
                )
            if asked not in self.populations:
                self.populations[asked] = add(populations.change_people, run.name)(
                    run.name,
                    self.populations[plain].demography,
                    plan.named[asked.table] if asked.table else None,
                    plan.spelt_out(asked.schooling) if asked.schooling else None,
                    self.national,
                    config.observed_until,
                    self.years[-1],
                )
            if asked != PeopleAsked(MIDDLE_SSP):
                self.people_names.setdefault(
                    asked, asked.ssp if asked == plain else f"of_{run.name}"
                )
        self.reported += list(self.populations.values())[1:]

    def regions_of(self, run: Scenario) -> "accounts.Regions":
        return self.regions[run.setting.growth, self.config.people_of(run)]

    def own_growth(self, growth: Growth) -> "drivers.OwnGrowth | None":
        if growth == self.config.setting.growth:
            return None
        files = {"countries": self.plan.drivers["countries"], "gdp": self.plan.growth_files(growth)}
        return files, growth, self.plan.growth_reading(growth)

    def households(self) -> None:
        plan, config, add = self.plan, self.config, self.graph.add
        micro, database = config.microsimulation, self.database
        self.surveys = {
            country: add(surveys.harmonise_survey, country, waits=True)(
                country,
                plan.surveys[country]._replace(credit=None),
                settings.model_copy(update={"credit": None}),
                self.people.demography,
                self.national,
                database.land_shares if database else None,
                database.value_added if database else None,
                self.all_years,
                micro.reweighting,
                micro.base_year_pass_through,
                may_fail=country in config.may_fall_back,
            )
            for country, settings in config.surveys.items()
            if config.accounts or country in config.studied_surveys
        }
        self.reported += self.surveys.values()
        self.stand_ins = self.stand_ins_for("usual", self.people) if config.synthetic else None
        self.reported += [self.stand_ins] if self.stand_ins else []
        self.other_populations()
        writes = [f"reconciled/{name}" for name in _HAR if database]
        self.reconciled = add(accounts.reconcile_accounts, writes=writes)(
            {country: survey.evidence for country, survey in self.surveys.items()},
            self.people.demography,
            self.national,
            (database.accounts, self.regions_of(config.runs[BASELINE]).paths) if database else None,
        )
        self.tastes = add(demand.calibrate_demand)(
            plan.drivers.get("icp", {}).get("icp"),
            config.demand,
            database.accounts if database else None,
            self.people.demography,
            self.national.lined_up,
            list(config.surveys),
        )
        dearer = add(demand.raise_food_prices)(
            self.tastes.by_country,
            self.studied.lined_up,
            self.lines,
            config.demand.food_price_experiment,
        )
        self.reported += [self.reconciled, dearer, self.tastes]
        self.ranked = None
        if micro.by_rank:
            self.ranked = add(by_rank.fit_by_rank)(
                plan.drivers["by_rank"], self.people.demography, self.national
            )
            self.reported.append(self.ranked)

    def stand_ins_for(self, key: str, people: "drivers.People") -> "synthetic.StandIns":
        config = self.config
        return self.graph.add(synthetic.build_synthetic_households, key, waits=True)(
            f"work/synthetic/{key}",
            later(people.demography),
            self.studied,
            self.database.value_added if self.database else None,
            [country for country in config.surveys if country not in config.may_fall_back],
            self.all_years,
            config.microsimulation.reweighting,
        )

    def other_populations(self) -> None:
        """Reweight the households that were kept, for each scenario with people of its own."""
        settings = (self.all_years, self.config.microsimulation.reweighting)
        self.reweighted: dict[PeopleAsked, dict[str, populations.Reweighted]] = {}
        self.other_stand_ins: dict[PeopleAsked, synthetic.StandIns] = {}
        for asked, name in self.people_names.items():
            people = self.populations[asked]
            self.reweighted[asked] = {
                country: self.graph.add(
                    populations.reweight_survey, f"{name}_{country}", waits=True
                )(survey, people.demography, *settings)
                for country, survey in self.surveys.items()
            }
            self.reported += self.reweighted[asked].values()
            if self.config.synthetic:
                self.other_stand_ins[asked] = self.stand_ins_for(name, people)

    def scenarios(self) -> None:
        plan, config, add = self.plan, self.config, self.graph.add
        self.solved: dict[str, scenarios.Solved] = {}
        self.simulated: dict[str, simulation.Simulated] = {}
        self.analysed: dict[str, simulation.Analysed] = {}
        self.drawn: dict[str, ranges.Drawn] = {}
        self.nations: dict[str, nations.Nations] = {}
        self.checked = None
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
            self.reported.append(self.imported)
        elif config.forecast:
            self.imported = add(scenarios.follow_forecast)(
                plan.named[config.forecast.file],
                config.forecast,
                config.baselines,
                config.countries,
                self.studied,
                self.people.demography,
                self.tastes.by_country,
                self.all_years,
            )
            self.reported.append(self.imported)
        elif self.database and not config.growth_only:
            runs = {name: config.runs[name] for name in config.baselines}
            self.checked = add(scenarios.check_scenarios, checks=True)(
                str(plan.path),
                {name: plan.scenario_inputs(name) for name in runs},
                {name: self.regions_of(run).paths for name, run in runs.items()},
                self.database.accounts,
                self.national,
                plan.undamaged_climate,
                {name: plan.transfer(name) for name in runs},
            )
            self.reported.append(self.checked)
        for run in config.runs.values():
            self.scenario(run)
        for name, run in config.runs.items():
            if run.groups:
                parts = [self.simulated[each].part for each in run.partial_runs()]
                split = add(simulation.attribute_effects, name)(
                    name, run.groups, parts, self.measuring
                )
                self.reported.append(split)

    def scenario(self, run: Scenario) -> None:
        name, add = run.name, self.graph.add
        if self.config.macro or self.config.forecast:
            linkage = self.imported.linkage
        elif self.config.growth_only:
            growth, surveyed = self.own_growth(run.setting.growth), self.config.studied_surveys
            followed = add(scenarios.follow_growth, name)(
                name,
                run.baseline,
                self.studied,
                growth,
                surveyed,
                self.all_years,
                self.plan.scenario_inputs(name),
            )
            linkage = followed.linkage
            self.reported.append(followed)
        else:
            self.solved[name] = add(scenarios.solve_scenario, name, waits=True)(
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
        weighted = self.reweighted.get(asked) or self.surveys
        stand_ins = self.other_stand_ins.get(asked, self.stand_ins)
        households = WorldHouseholds(
            {country: later(weighted[country].households) for country in weighted},
            stand_ins.files if stand_ins else None,
            self.reconciled.fallbacks,
            self.reconciled.changes,
            self.populations[asked].demography,
            self.national,
            self.tastes.by_country,
            self.observed,
            self.ranked.by_country if self.ranked else {},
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
        self.simulated[name] = add(simulation.simulate_scenario, name)(
            households, outlook, usual, self.measuring
        )
        if run.reported:
            self.analysis(run, linkage)
        if run.reported and (lines := self.config.national_lines):
            self.nations[name] = add(nations.measure_nations, name)(
                (households, outlook, usual, self.measuring),
                lines,
                {country: survey for country, survey in self.surveys.items() if country in lines},
                self.plan.drivers.get("official_lines", {}).get("headcounts"),
                self.nations.get(BASELINE),
                self.nations.get(run.baseline),
            )
            self.reported.append(self.nations[name])

    def analysis(self, run: Scenario, linkage: "pd.DataFrame") -> None:
        name, add, config = run.name, self.graph.add, self.config
        parts = {each: self.simulated[each].part for each in (run.baseline, name)}
        pass_through = run.setting.assignment.pass_through
        earlier = [] if run.is_baseline else self.analysed[run.baseline].observed
        self.analysed[name] = add(simulation.analyse_scenario, name)(
            parts, earlier, linkage, pass_through, self.measuring, self.groups
        )
        self.reported += [each[name] for each in (self.solved, self.simulated) if name in each]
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
            None if run.is_baseline else (parts[run.baseline], self.drawn[run.baseline].ranges),
            past,
            climate,
            self.measuring,
            self.groups,
        )
        self.reported.append(self.drawn[name])

    def results(self) -> None:
        plan, config, add = self.plan, self.config, self.graph.add
        simulated = {name: self.simulated[name] for name in config.baselines}
        if config.strata:
            found = add(strata.tabulate_strata, writes=["tables/strata.har"])(
                {
                    country: later(survey)
                    for country, survey in self.surveys.items()
                    if country in config.studied_surveys
                },
                self.reconciled.fallbacks,
                config.strata,
                self.lines,
                self.tastes.tables,
                {name: each.linkage for name, each in simulated.items()},
                config.baselines,
                self.years,
            )
            self.reported.append(found)
        if config.reads("validation") or config.backcast:
            scored = add(scores.score_baseline)(
                simulated[BASELINE],
                self.drawn[BASELINE].tables if config.backcast and self.drawn else None,
                self.national,
                self.measuring,
                plan.drivers.get("validation"),
                (plan.drivers["backcast"], config.backcast) if config.backcast else None,
            )
            self.reported.append(scored)
        provenance = Provenance(
            plan.credits,
            self.reconciled.fallbacks,
            config.example is not None,
            not (config.countries or config.forecast),
            config.titles,
            self.groups,
        )
        add(results.assemble_cube, writes=[CUBE])(
            {name: each.part for name, each in simulated.items()},
            {name: each.ranges for name, each in self.drawn.items()},
            config.baselines,
            self.measuring,
            provenance,
            config.model_dump_json(exclude={"dask"}),
            [(path, plan.public_name(path)) for path in plan.inputs],
        )
        backdrop = None
        if config.report.map or config.report.history:
            files = plan.drivers.get("map"), plan.drivers.get("history")
            backdrop = add(results.prepare_backdrop)(*files, self.lines)
            self.reported.append(backdrop)
        tables = tables_of(config)
        writes = [SUMMARY, "report.html", "tables/results.xlsx", *_files("tables", tables)]
        add(results.write_report, writes=writes)(
            list(self.analysed.values()),
            [
                ({}, config_notes(config)),
                *((result.tables, result.notes) for result in self.reported),
            ],
            tables,
            config.baselines,
            self.measuring,
            provenance,
            self.checked.climates if self.checked else {},
            backdrop.drawn if backdrop else {},
            self.regions_of(config.runs[BASELINE]).region_of if self.solved else None,
        )
