rule reweight_survey:
    input:
        survey=rules.harmonise_survey.output.survey,
        incomes=rules.impute_factor_incomes.output.incomes,
        demography=rules.prepare_demography.output.demography,
    output:
        prepared="work/surveys/{country}/prepared.pickle",
        weights="work/surveys/{country}/weights.csv",
        notes="work/notes/weights_{country}.pickle",
    log:
        "logs/reweight_survey_{country}.log",
    params:
        fingerprint=CODE,
        years=CONFIG.years.reported,
        settings=CONFIG.microsimulation.reweighting.model_dump(),
    script:
        "../../scripts/reweight_survey.py"


if CONFIG.synthetic:

    rule build_synthetic_households:
        input:
            demography=rules.prepare_demography.output.demography,
            economy=rules.prepare_economy.output.indexed,
            lined_up=rules.line_up_distributions.output.lined_up,
            pay_gaps=rules.prepare_pay_gaps.output.pay_gaps,
        output:
            folder=directory("work/synthetic"),
            weights="work/synthetic_weights.csv",
            notes="work/notes/synthetic.pickle",
        log:
            "logs/build_synthetic_households.log",
        threads: 16
        params:
            fingerprint=CODE,
            surveys=COUNTRIES,
            years=CONFIG.years.reported,
            settings=CONFIG.microsimulation.reweighting.model_dump(),
        script:
            "../../scripts/build_synthetic_households.py"


rule simulate_scenario:
    input:
        regions=rules.solve_scenario.output.regions,
        baseline=f"work/cge/{BASELINE}.csv",
        paths=rules.gather_regions.output.paths,
        demography=rules.prepare_demography.output.demography,
        economy=rules.prepare_economy.output.indexed,
        lined_up=rules.line_up_distributions.output.lined_up,
        reconciliation=rules.reconcile_accounts.output.changes,
        preferences=rules.calibrate_demand.output.parameters,
        stand_ins=["work/synthetic"] if CONFIG.synthetic else [],
        surveys=expand(rules.reweight_survey.output.prepared, country=COUNTRIES),
    output:
        countries="work/simulated/{scenario}.pickle",
        linkage="work/simulated/{scenario}_linkage.csv",
        living_costs="work/simulated/{scenario}_living_costs.csv",
        checks="work/simulated/{scenario}_checks.csv",
        notes="work/notes/simulation_{scenario}.pickle",
    log:
        "logs/simulate_scenario_{scenario}.log",
    threads: 16
    params:
        fingerprint=CODE,
        years=CONFIG.years.reported,
        lines=CONFIG.poverty_lines,
        surveys={country: survey.model_dump() for country, survey in CONFIG.surveys.items()},
        settings=CONFIG.microsimulation.assignment.model_dump(),
    script:
        "../../scripts/simulate_scenario.py"
