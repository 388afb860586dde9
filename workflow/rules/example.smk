if CONFIG.example:

    rule generate_example:
        output:
            [in_results(path) for path in PLAN.inputs if PLAN.is_generated(path)],
        log:
            "logs/generate_example.log",
        params:
            settings=CONFIG.example.model_dump(),
            fingerprint=fingerprint("generate_example"),
        script:
            "../../scripts/generate_example.py"
