# The whole workflow of a config with the key `two_sector`.

TWO_SECTOR_TABLES = ["economy", "poverty", "inequality", "parameters", "notes"]


rule solve_two_sector:
    output:
        **{name: f"tables/{name}.csv" for name in TWO_SECTOR_TABLES},
        summary="work/summary.txt",
    log:
        "logs/solve_two_sector.log",
    params:
        config=lambda _: str(PLAN.path),
        sam=lambda _: str(PLAN.sam),
        settings=CONFIG.model_dump(),
        fingerprint=fingerprint("solve_two_sector", [PLAN.sam]),
    script:
        "../../scripts/solve_two_sector.py"
