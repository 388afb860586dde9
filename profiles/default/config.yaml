# Snakemake applies this profile to every run of the Snakefile beside it.
scheduler: greedy
keep-going: true # one bad survey does not stop the work on the others
rerun-incomplete: true
nolock: true # its lock would outlive a killed run; engine.smk takes one that does not
rerun-triggers: [mtime] # settings, code and inputs are followed by each job's fingerprint
