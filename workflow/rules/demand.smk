rule prepare_preferences:
    input:
        sources(PLAN.driver_files("icp")) if CONFIG.reads("icp") else [],
        lined_up=rules.line_up_distributions.output.lined_up,
    output:
        world="work/demand/world.pickle",
        budgets="work/demand/budgets.pickle",
        fit="work/demand/fit.csv",
        notes="work/notes/preferences.pickle",
    log:
        "logs/prepare_preferences.log",
    params:
        files=driver_paths("icp")["icp"] if CONFIG.reads("icp") else {},
        settings=CONFIG.demand.model_dump(include={"parameters"}),
        fingerprint=fingerprint(
            "prepare_preferences", PLAN.driver_files("icp") if CONFIG.reads("icp") else []
        ),
    script:
        "../../scripts/prepare_preferences.py"


rule calibrate_demand:
    input:
        world=rules.prepare_preferences.output.world,
        budgets=rules.prepare_preferences.output.budgets,
        accounts=["work/accounts.pickle"] if CONFIG.accounts else [],
        demography=rules.prepare_demography.output.demography,
        lined_up=rules.line_up_distributions.output.lined_up,
    output:
        parameters="work/demand/parameters.csv",
        poverty="work/demand/food_price_poverty.csv",
        variation="work/demand/food_price_variation.csv",
        notes="work/notes/demand.pickle",
    log:
        "logs/calibrate_demand.log",
    params:
        fingerprint=fingerprint("calibrate_demand"),
        settings=CONFIG.demand.model_dump(),
        surveys=COUNTRIES,
        lines=CONFIG.poverty_lines,
    script:
        "../../scripts/calibrate_demand.py"
