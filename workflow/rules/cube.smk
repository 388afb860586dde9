def for_scenarios(path):
    return expand(path, scenario=SCENARIOS)


def for_surveys(path):
    return expand(path, country=COUNTRIES)


rule assemble_cube:
    input:
        economy=rules.prepare_economy.output.indexed,
        countries=for_scenarios(rules.simulate_scenario.output.countries),
        cge=for_scenarios(rules.solve_scenario.output.regions),
        linkage=for_scenarios(rules.simulate_scenario.output.linkage),
        microsimulation=for_scenarios(rules.simulate_scenario.output.checks),
        weights=for_surveys(rules.reweight_survey.output.weights)
        + (["work/synthetic_weights.csv"] if CONFIG.synthetic else []),
        gaps=["work/gaps.csv"] if CONFIG.accounts.open else [],
        reconciliation=rules.reconcile_accounts.output.changes,
        demand=rules.calibrate_demand.output.parameters,
        demand_fit=rules.prepare_preferences.output.fit,
        food_price_poverty=rules.calibrate_demand.output.poverty,
        food_price_variation=rules.calibrate_demand.output.variation,
        notes=[
            rules.prepare_economy.output.notes,
            rules.line_up_distributions.output.notes,
            rules.gather_regions.output.notes,
            *(["work/notes/pay_gaps.pickle"] if CONFIG.reads("pay_gaps") else []),
            *(["work/notes/synthetic.pickle"] if CONFIG.synthetic else []),
            *for_surveys(rules.harmonise_survey.output.notes),
            *for_surveys(rules.impute_factor_incomes.output.notes),
            *for_surveys(rules.reweight_survey.output.notes),
            rules.reconcile_accounts.output.notes,
            rules.prepare_preferences.output.notes,
            rules.calibrate_demand.output.notes,
            *for_scenarios(rules.solve_scenario.output.notes),
            *for_scenarios(rules.simulate_scenario.output.notes),
            *STRATA_NOTES,
        ],
        strata=STRATA_TABLES,
    output:
        # update() keeps the last good cube in place until the new one is whole.
        cube=update("cube.nc"),
        summary="work/summary.txt",
        tables=expand(
            "tables/{name}.csv", name=TABLES + DEMAND_TABLES + ["gaps"] * CONFIG.accounts.open
        ),
    log:
        "logs/assemble_cube.log",
    params:
        fingerprint=CODE,
        scenarios=SCENARIOS,
        years=CONFIG.years.reported,
        lines=CONFIG.poverty_lines,
        config=lambda _: CONFIG.model_dump_json(),
        inputs=[str(path) for path in PLAN.inputs],
        credits=PLAN.credits,
        fictional=CONFIG.example is not None,
    script:
        "../../scripts/assemble_cube.py"
