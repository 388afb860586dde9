# The whole workflow of a config with the key `two_sector`.

TWO_SECTOR_TABLES = ["economy", "poverty", "inequality", "parameters", "notes"]


rule solve_two_sector:
    input:
        sam=ancient(str(PLAN.sam)),
    output:
        **{name: f"tables/{name}.csv" for name in TWO_SECTOR_TABLES},
        summary="work/summary.txt",
    log:
        "logs/solve_two_sector.log",
    params:
        config=str(PLAN.path),
        settings=CONFIG.model_dump(),
        fingerprint=PLAN.fingerprint([PLAN.sam]),
    script:
        "../../scripts/solve_two_sector.py"
