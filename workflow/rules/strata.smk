if CONFIG.strata:

    rule stratify_survey:
        input:
            survey=rules.harmonise_survey.output.survey,
            incomes=rules.impute_factor_incomes.output.incomes,
            prepared=rules.reweight_survey.output.prepared,
            economy=rules.prepare_economy.output.indexed,
            lined_up=rules.line_up_distributions.output.lined_up,
        output:
            strata="work/surveys/{country}/strata.pickle",
            notes="work/notes/strata_{country}.pickle",
        log:
            "logs/stratify_survey_{country}.log",
        params:
            fingerprint=fingerprint("stratify_survey"),
            may_fail=lambda w: w.country in CONFIG.may_fall_back,
            base_year=CONFIG.years.base,
            lines=CONFIG.poverty_lines,
            survey=lambda w: CONFIG.surveys[w.country].model_dump(),
            pass_through=CONFIG.microsimulation.base_year_pass_through.model_dump(),
            settings=lambda w: CONFIG.strata.for_country(w.country).model_dump(),
        script:
            "../../scripts/stratify_survey.py"

    rule tabulate_strata:
        input:
            strata=expand(rules.stratify_survey.output.strata, country=COUNTRIES),
            linkage=expand(rules.simulate_scenario.output.linkage, scenario=SCENARIOS),
            living_costs=expand(rules.simulate_scenario.output.living_costs, scenario=SCENARIOS),
            demand=rules.calibrate_demand.output.parameters,
            fallbacks=FALLBACKS,
        output:
            parameters="tables/strata.csv",
            earnings="tables/strata_earnings.csv",
            demand="tables/strata_demand.csv",
            changes="tables/strata_changes.csv",
            summary="tables/strata_summary.csv",
            har="tables/strata.har",
            notes="work/notes/strata.pickle",
        log:
            "logs/tabulate_strata.log",
        params:
            fingerprint=fingerprint("tabulate_strata"),
            baselines=CONFIG.baselines,
        script:
            "../../scripts/tabulate_strata.py"


STRATA_TABLES = []
if CONFIG.strata:
    STRATA_TABLES += [path for path in rules.tabulate_strata.output if path.startswith("tables/")]
