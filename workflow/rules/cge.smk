rule solve_scenario:
    input:
        accounts=rules.reconcile_accounts.output.accounts,
        paths=rules.gather_regions.output.paths,
        preferences=(
            [rules.prepare_preferences.output.world] if CONFIG.model.demand == "aidads" else []
        ),
        baseline=lambda w: [] if w.scenario == BASELINE else [f"work/cge/{BASELINE}.pickle"],
    output:
        projection="work/cge/{scenario}.pickle",
        regions="work/cge/{scenario}.csv",
        notes="work/notes/cge_{scenario}.pickle",
    log:
        "logs/solve_scenario_{scenario}.log",
    params:
        fingerprint=CODE,
        settings=CONFIG.cge.model_dump(),
        scenario=lambda w: CONFIG.scenarios[w.scenario].model_dump(),
    script:
        "../../scripts/solve_scenario.py"
