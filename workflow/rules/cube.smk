def made_by(rule, output):
    """Return a rule's output in a list, which is empty if this config has no such rule."""
    return [getattr(getattr(rules, rule).output, output)] if workflow.is_rule(rule) else []


ATTRIBUTED = [name for name in SCENARIOS if RUNS[name].groups]


rule attribute_effects:
    input:
        economy=rules.prepare_economy.output.indexed,
        runs=lambda w: expand(
            rules.simulate_scenario.output.countries, scenario=RUNS[w.scenario].partial_runs()
        ),
    output:
        table="work/attribution/{scenario}.csv",
    log:
        "logs/attribute_effects_{scenario}.log",
    params:
        groups=lambda w: RUNS[w.scenario].groups,
        years=CONFIG.years.reported,
        lines=CONFIG.poverty_lines,
        fingerprint=fingerprint("attribute_effects"),
    script:
        "../../scripts/attribute_effects.py"


# Tables that other rules make, in parts. Those of the first kind have a part for each scenario.
BY_SCENARIO = {
    "cge": for_scenarios(made_by("solve_scenario", "regions")),
    "linkage": for_scenarios(rules.simulate_scenario.output.linkage),
    "microsimulation": for_scenarios(rules.simulate_scenario.output.checks),
}
GATHERED = {
    "weights": for_surveys(rules.reweight_survey.output.weights)
    + made_by("build_synthetic_households", "weights"),
    "reconciliation": made_by("reconcile_accounts", "changes"),
    "demand": [rules.calibrate_demand.output.parameters],
    "food_price_poverty": [rules.calibrate_demand.output.poverty],
    "food_price_variation": [rules.calibrate_demand.output.variation],
}
OPTIONAL = {
    "gaps": made_by("build_open_accounts", "gaps"),
    "demand_fit": [rules.prepare_preferences.output.fit]
    * (CONFIG.demand.parameters == "estimated"),
    "climate": made_by("tabulate_climate", "climate"),
    "damages": made_by("tabulate_climate", "damages"),
    "attribution": expand(rules.attribute_effects.output.table, scenario=ATTRIBUTED),
}
GATHERED |= {name: parts for name, parts in OPTIONAL.items() if parts}
TABLES = ["world", "countries", "outliers", "notes", *BY_SCENARIO, *GATHERED]
UNWANTED = [
    *(f"{name}.csv" for name in OPTIONAL if name not in GATHERED),
    *["strata*.csv", "strata.har"] * (not CONFIG.strata),
    *["validation.csv"] * (not CONFIG.validation),
    *["backcast*.csv"] * (not CONFIG.backcast),
]
NOTED = """prepare_demography prepare_economy line_up_distributions gather_regions prepare_pay_gaps
    build_synthetic_households harmonise_survey impute_factor_incomes reweight_survey vet_surveys
    reconcile_accounts prepare_preferences calibrate_demand import_macro solve_scenario
    tabulate_climate simulate_scenario stratify_survey tabulate_strata""".split()


def notes_of(rule):
    for path in made_by(rule, "notes"):
        each = for_surveys if "{country}" in path else for_scenarios if "{" in path else list
        yield from each([path])


rule assemble_cube:
    input:
        made_by("check_scenarios", "done"),
        **{f"table_{name}": parts for name, parts in (BY_SCENARIO | GATHERED).items()},
        economy=rules.prepare_economy.output.indexed,
        countries=for_scenarios(rules.simulate_scenario.output.countries),
        fallbacks=made_by("vet_surveys", "reasons"),
        notes=[path for rule in NOTED for path in notes_of(rule)],
    output:
        # The job links this to cube.nc. Were that the output, Snakemake would delete it first.
        cube="work/cube.nc",
        summary="work/summary.txt",
        tables=expand("tables/{name}.csv", name=TABLES),
    log:
        "logs/assemble_cube.log",
    params:
        fingerprint=fingerprint("assemble_cube"),
        baselines=CONFIG.baselines,
        by_scenario=list(BY_SCENARIO),
        gathered=list(GATHERED),
        unwanted=UNWANTED,
        years=CONFIG.years.reported,
        lines=CONFIG.poverty_lines,
        config=lambda _: CONFIG.model_dump_json(exclude={"dask"}),
        inputs={str(p): None if PLAN.is_generated(p) else DIGESTS(p) for p in PLAN.inputs},
        credits=lambda _: PLAN.credits,
        fictional=CONFIG.example is not None,
    script:
        "../../scripts/assemble_cube.py"


rule link_cube:
    input:
        rules.assemble_cube.output.cube,
    output:
        "cube.nc",
    localrule: True
    run:
        from opengidd.files.storage import publish

        publish(input[0], output[0])


if (
    workflow.is_main_process
    and not workflow.output_settings.dryrun
    and not Path("cube.nc").exists()
):
    Path("work/cube.nc").unlink(missing_ok=True)  # so that a deleted cube is made again
