REPORT_TABLES = [
    *"poverty inequality impacts incidence poverty_changes steps".split(),
    *"decompositions convergence classes".split(),
]


rule write_report:
    input:
        cube=rules.assemble_cube.output.cube,
        tables=[
            *rules.assemble_cube.output.tables,
            *(path for path in STRATA_TABLES if path.endswith(".csv")),
            *(rules.validate_headcounts.output if CONFIG.validation else []),
            *(rules.score_backcast.output if CONFIG.backcast else []),
        ],
    output:
        page="report.html",
        workbook="tables/results.xlsx",
        tables=expand("tables/{name}.csv", name=REPORT_TABLES),
    log:
        "logs/write_report.log",
    threads: 4
    params:
        fingerprint=fingerprint("write_report"),
        fictional=CONFIG.example is not None,
    script:
        "../../scripts/write_report.py"
