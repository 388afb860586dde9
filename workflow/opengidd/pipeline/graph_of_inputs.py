"""The first half of a projection's graph: the drivers, the accounts and the households."""

from typing import TYPE_CHECKING

from opengidd.config.plan import Plan
from opengidd.config.resolve import BASELINE, Growth, PeopleAsked, Scenario
from opengidd.cube.layout import Measuring
from opengidd.drivers.registry import DRIVERS, SCENARIO
from opengidd.drivers.settings import MIDDLE_SSP
from opengidd.pipeline.jobs import Graph, csv_files, later, unloaded

if TYPE_CHECKING:
    from opengidd.drivers.demography import Demography
    from opengidd.pipeline.stages import (
        accounts,
        anchors,
        by_rank,
        demand,
        drivers,
        example,
        populations,
        surveys,
        synthetic,
    )
else:
    globals().update(
        unloaded("accounts anchors by_rank demand drivers example populations surveys synthetic")
    )

_USUAL = PeopleAsked(MIDDLE_SSP)
_PEOPLE = ("population", "education")
_HAR = ("basedata.har", "sets.har", "default.prm")


class Inputs:
    def __init__(self, plan: Plan) -> None:
        self.plan, self.config, self.graph = plan, plan.config, Graph()
        self.years, self.lines = plan.config.years.reported, plan.config.poverty_lines
        self.all_years = plan.config.simulated_years
        floor = plan.config.microsimulation.log_floor
        self.measuring = Measuring(self.years, self.lines, floor, plan.config.observed_until)
        self.demography: Demography
        self.observed: anchors.Observed | None = None
        self.database: accounts.WorldAccounts | None = None
        self.regions: dict[tuple[Growth, PeopleAsked], accounts.Regions] = {}
        if "population" in plan.drivers:
            self.read_drivers()
            self.read_accounts()
            self.surveys = self.harmonised(self.demography)
        else:
            self.surveys_alone()
        self.groups = self.graph.add(drivers.list_groups)(
            self.national.economy, self.config.groups, self.config.countries
        ).value
        self.households()

    def surveys_alone(self) -> None:
        """A study that reads no driver takes its people from its surveys."""
        add = self.graph.add
        self.national = self.studied = add(drivers.name_countries)(self.config.countries)
        self.surveys = self.harmonised(None)
        counted = {country: survey.people for country, survey in self.surveys.items()}
        self.demography = add(populations.count_people)(counted, self.all_years).value
        self.other_people()

    def read_drivers(self) -> None:
        plan, config, add = self.plan, self.config, self.graph.add
        if config.example:
            made = [p.relative_to(plan.results).as_posix() for p in plan.generated]
            add(example.generate_example, writes=made)(config.example)
            self.graph.makers = dict.fromkeys(plan.generated, "generate_example")
        files = {name: paths for name, paths in plan.drivers.items() if name in DRIVERS}
        files["gdp"] = plan.growth_files(config.setting.growth)
        people = {name: files.pop(name) for name in _PEOPLE}
        self.demography = add(drivers.prepare_demography, writes=csv_files("drivers", people))(
            people, config.drivers.own_reading(), config.years.base
        ).value
        self.national = add(drivers.prepare_economy, writes=csv_files("drivers", files))(
            files,
            config.drivers.own_reading(),
            config.years.base,
            config.setting.growth,
            config.microsimulation.base_year_pass_through,
            hindsight=config.backcast is None,
            covariates=plan.drivers.get("imputation", {}).get("covariates"),
            demography=self.demography if config.reads("forecasts") else None,
        )
        self.studied = self.national
        if config.countries:
            self.studied = add(drivers.choose_countries)(
                self.national, config.countries, list(config.surveys)
            )
        estimated = config.backcast and config.uses_history
        if config.anchoring or estimated:
            self.observed = add(anchors.line_up_surveys)(
                self.studied,
                [y for y in self.all_years if y <= config.observed_until and config.anchoring],
                config.microsimulation.base_year_pass_through,
                (plan.drivers["backcast"], config.years.base) if estimated else None,
            )
        self.other_people()

    def read_accounts(self) -> None:
        plan, config, add = self.plan, self.config, self.graph.add
        if not config.accounts:
            return
        if config.accounts.open:
            writes = [f"open_accounts/{name}" for name in _HAR]
            groups = ("open_accounts", "open_trade", "open_energy", "co2")
            self.database = add(accounts.build_open_accounts, writes=writes)(
                {key: file for name in groups for key, file in plan.drivers.get(name, {}).items()},
                config.accounts,
                self.demography,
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
        for run in config.runs.values():
            growth = run.setting.growth
            key = growth, config.people_of(run)
            if key not in self.regions and (run.name == BASELINE or not config.macro):
                self.regions[key] = add(accounts.gather_regions, run.name)(
                    self.database.accounts,
                    self.populations[key[1]],
                    self.studied,
                    config.studied_surveys,
                    self.years[-1],
                    self.own_growth(growth),
                )

    def other_people(self) -> None:
        plan, config, add = self.plan, self.config, self.graph.add
        self.populations = {_USUAL: self.demography}
        self.people_names = {_USUAL: "usual"}
        tables = {ssp: plan.named[file] for ssp, file in config.population_files.items()}
        for run in config.runs.values():
            asked = config.people_of(run)
            plain = PeopleAsked(asked.ssp)
            if plain not in self.populations:
                self.populations[plain] = add(populations.project_population, asked.ssp)(
                    asked.ssp,
                    tables[asked.ssp],
                    tables[MIDDLE_SSP],
                    self.demography,
                    self.national,
                    config.observed_until,
                ).value
            if asked not in self.populations:
                self.populations[asked] = add(populations.change_people, run.name)(
                    run.name,
                    self.populations[plain],
                    (plan.named[asked.table], config.drivers.reading) if asked.table else None,
                    plan.spelt_out(asked.schooling) if asked.schooling else None,
                    self.national,
                    config.observed_until,
                    self.years[-1],
                ).value
            self.people_names.setdefault(asked, asked.ssp if asked == plain else f"of_{run.name}")

    def regions_of(self, run: Scenario) -> "accounts.Regions":
        return self.regions[run.setting.growth, self.config.people_of(run)]

    def own_growth(self, growth: Growth) -> "drivers.OwnGrowth | None":
        if growth == self.config.setting.growth:
            return None
        files = {"countries": self.plan.drivers["countries"], "gdp": self.plan.growth_files(growth)}
        table = SCENARIO if SCENARIO in files["gdp"] else "gdp"
        return files, growth, self.config.drivers.own_reading(**{table: dict(growth.select)})

    def harmonised(self, demography: "Demography | None") -> "dict[str, surveys.Surveyed]":
        plan, config, add = self.plan, self.config, self.graph.add
        micro, database = config.microsimulation, self.database
        return {
            country: add(surveys.harmonise_survey, country, waits=True)(
                country,
                plan.surveys[country]._replace(credit=None),
                settings.model_copy(update={"credit": None}),
                demography,
                self.national,
                database.land_shares if database else None,
                database.value_added if database else None,
                self.all_years[:1] if config.forecast else self.all_years,  # a forecast ages no one
                micro.reweighting,
                micro.base_year_pass_through,
                may_fail=country in config.may_fall_back,
            )
            for country, settings in config.surveys.items()
            if config.accounts or country in config.studied_surveys
        }

    def households(self) -> None:
        plan, config, add = self.plan, self.config, self.graph.add
        micro, database = config.microsimulation, self.database
        self.reweight()
        writes = [f"reconciled/{name}" for name in _HAR if database]
        self.reconciled = add(accounts.reconcile_accounts, writes=writes)(
            {country: survey.evidence for country, survey in self.surveys.items()},
            self.demography,
            self.national,
            (database.accounts, self.regions_of(config.runs[BASELINE]).paths) if database else None,
        )
        self.tastes = add(demand.calibrate_demand)(
            plan.drivers.get("icp", {}).get("icp"),
            config.demand,
            database.accounts if database else None,
            self.demography,
            self.national.lined_up,
            list(self.surveys),
        )
        add(demand.raise_food_prices)(
            self.tastes.by_country,
            self.studied.lined_up,
            self.lines,
            config.demand.food_price_experiment,
        )
        self.ranked = {}
        if micro.by_rank:
            self.ranked = add(by_rank.fit_by_rank)(
                plan.drivers["by_rank"], self.demography, self.national
            ).value

    def reweight(self) -> None:
        """Find the households of each population. Surveys come weighted for the usual one."""
        config, add = self.config, self.graph.add
        settings = (self.all_years, config.microsimulation.reweighting)
        self.weighted = {_USUAL: {c: later(own.households) for c, own in self.surveys.items()}}
        self.stand_ins: dict[PeopleAsked, dict[str, str]] = {}
        for asked, name in self.people_names.items():
            people, usual = self.populations[asked], asked == _USUAL
            if not usual:
                self.weighted[asked] = {}
                for country, survey in self.surveys.items():
                    again = add(populations.reweight_survey, f"{name}_{country}", waits=True)
                    self.weighted[asked][country] = later(again(survey, people, *settings).value)
            if config.synthetic:
                build = add(synthetic.build_synthetic_households, name, waits=True, reported=usual)
                self.stand_ins[asked] = build(
                    f"work/synthetic/{name}",
                    later(people),
                    self.studied,
                    self.database.value_added if self.database else None,
                    [country for country in config.surveys if country not in config.may_fall_back],
                    *settings,
                ).value
