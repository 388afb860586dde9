# OpenGIDD. Run `snakemake --cores all [--configfile F] [--config data=DIR results=DIR]`.
#
# opengidd/pipeline/graph.py says which stage needs which. Each stage becomes a rule.
# To add rules of your own, include this file in yours: see docs/clusters.md.


include: "workflow/rules/engine.smk"


workdir: str(OPENGIDD.results)


rule:
    """Make every result of the config."""
    name:
        "opengidd" if OPENGIDD.included else "all"
    input:
        [file for job in OPENGIDD.graph.values() for file in (job.file, *job.writes)],


include: "workflow/rules/stages.smk"
