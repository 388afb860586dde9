# OpenGIDD. Run `snakemake --cores all [--configfile F] [--config data=DIR results=DIR]`.


include: "workflow/rules/common.smk"


workdir: str(PLAN.results)


if TWO_SECTOR:

    include: "workflow/rules/two_sector.smk"

    rule two_sector:
        default_target: True
        input:
            rules.solve_two_sector.output,

else:

    rule all:
        default_target: True
        input:
            "work/cube.nc",
            "work/summary.txt",
            "report.html",
            kept_tables,

    include: "workflow/rules/example.smk"
    include: "workflow/rules/drivers.smk"
    include: "workflow/rules/surveys.smk"
    include: "workflow/rules/accounts.smk"
    include: "workflow/rules/demand.smk"
    include: "workflow/rules/cge.smk"
    include: "workflow/rules/microsimulation.smk"
    include: "workflow/rules/strata.smk"
    include: "workflow/rules/cube.smk"
    include: "workflow/rules/scores.smk"
    include: "workflow/rules/report.smk"


onstart:
    lift_rate_limit()


onsuccess:
    show_summary()
