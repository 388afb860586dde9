# opengidd run CONFIG --profile slurm
#
# Set SBATCH_PARTITION and SBATCH_ACCOUNT as your cluster needs. To change a limit, copy this folder
# and give its path. Memory is in MB and run time in minutes; both grow with each attempt.
executor: cluster-generic
jobs: 200
retries: 2
latency-wait: 30
seconds-between-status-checks: 2
cluster-generic-submit-cmd: >-
  sbatch --parsable --job-name opengidd --output logs/slurm-%j.log
  --cpus-per-task {threads} --mem {resources.mem_mb} --time {resources.runtime}
cluster-generic-cancel-cmd: scancel
# squeue needs no accounting database. While it gives no answer, a job counts as running.
cluster-generic-status-cmd: >-
  sh -c 'case $(squeue --noheader --states all --format %T --jobs "${1%%;*}" 2>&1) in
  COMPLETED) echo success;;
  FAILED|CANCELLED*|TIMEOUT|OUT_OF_MEMORY|NODE_FAIL|BOOT_FAIL|DEADLINE|PREEMPTED|*"Invalid job id"*)
  echo failed;;
  *) echo running;; esac' sh

# Most steps take seconds, so they share jobs: one for the inputs, one a survey, one for the results.
groups:
  generate_example: inputs
  prepare_demography: inputs
  prepare_economy: inputs
  prepare_growth: inputs
  prepare_pay_gaps: inputs
  line_up_distributions: inputs
  build_open_accounts: inputs
  read_accounts: inputs
  gather_regions: inputs
  check_scenarios: inputs
  import_macro: inputs
  prepare_preferences: inputs
  calibrate_demand: inputs
  harmonise_survey: survey
  impute_factor_incomes: survey
  reweight_survey: survey
  stratify_survey: survey
  tabulate_climate: results
  tabulate_strata: results
  attribute_effects: results
  assemble_cube: results
  write_report: results
  validate_headcounts: results
  score_backcast: results

default-resources:
  mem_mb: attempt * 2000
  runtime: attempt * 20

set-threads:
  build_synthetic_households: 4
  solve_scenario: 2
  simulate_scenario: 8
  write_report: 4

set-resources:
  generate_example: {mem_mb: attempt * 2000, runtime: attempt * 30}
  prepare_demography: {mem_mb: attempt * 3000, runtime: attempt * 30}
  prepare_economy: {mem_mb: attempt * 1000, runtime: attempt * 10}
  prepare_growth: {mem_mb: attempt * 2000, runtime: attempt * 10}
  prepare_pay_gaps: {mem_mb: attempt * 1000, runtime: attempt * 10}
  line_up_distributions: {mem_mb: attempt * 1000, runtime: attempt * 10}
  build_open_accounts: {mem_mb: attempt * 2000, runtime: attempt * 10}
  read_accounts: {mem_mb: attempt * 3000, runtime: attempt * 10}
  gather_regions: {mem_mb: attempt * 2000, runtime: attempt * 10}
  check_scenarios: {mem_mb: attempt * 2000, runtime: attempt * 20}
  import_macro: {mem_mb: attempt * 2000, runtime: attempt * 10}
  harmonise_survey: {mem_mb: attempt * 4000, runtime: attempt * 30}
  impute_factor_incomes: {mem_mb: attempt * 3000, runtime: attempt * 10}
  reweight_survey: {mem_mb: attempt * 3000, runtime: attempt * 20}
  stratify_survey: {mem_mb: attempt * 3000, runtime: attempt * 10}
  vet_surveys: {mem_mb: attempt * 3000, runtime: attempt * 20}
  build_synthetic_households: {mem_mb: attempt * 3000, runtime: attempt * 20}
  reconcile_accounts: {mem_mb: attempt * 3000, runtime: attempt * 10}
  prepare_preferences: {mem_mb: attempt * 1000, runtime: attempt * 10}
  calibrate_demand: {mem_mb: attempt * 2000, runtime: attempt * 10}
  solve_scenario: {mem_mb: attempt * 4000, runtime: attempt * 120}
  simulate_scenario: {mem_mb: attempt * 8000, runtime: attempt * 60}
  tabulate_climate: {mem_mb: attempt * 2000, runtime: attempt * 20}
  tabulate_strata: {mem_mb: attempt * 4000, runtime: attempt * 60}
  attribute_effects: {mem_mb: attempt * 4000, runtime: attempt * 20}
  assemble_cube: {mem_mb: attempt * 8000, runtime: attempt * 30}
  write_report: {mem_mb: attempt * 8000, runtime: attempt * 30}
  validate_headcounts: {mem_mb: attempt * 2000, runtime: attempt * 10}
  score_backcast: {mem_mb: attempt * 2000, runtime: attempt * 10}
  solve_two_sector: {mem_mb: attempt * 1000, runtime: attempt * 10}
