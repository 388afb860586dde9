if CONFIG.example:

    rule generate_example:
        output:
            [in_results(path) for path in PLAN.inputs if PLAN.is_generated(path)],
        params:
            settings=CONFIG.example.model_dump(),
            fingerprint=CODE,
        log:
            "logs/generate_example.log",
        script:
            "../../scripts/generate_example.py"
