# opengidd run CONFIG --profile slurm
#
# Set SBATCH_PARTITION and SBATCH_ACCOUNT as your cluster needs. To change a limit, copy this folder
# and give its path. Memory is in MB and run time in minutes; both grow with each attempt.
executor: cluster-generic
jobs: 200
retries: 2
latency-wait: 30
seconds-between-status-checks: 10
# sbatch may answer "id;cluster", which scancel rejects.
cluster-generic-submit-cmd: >-
  sh -c 'answer=$(sbatch --parsable "$@") && echo "$answer" | tail -n 1 | cut -d ";" -f 1' sh
  --job-name opengidd$OPENGIDD_TAG --output logs/slurm-%j.log
  --cpus-per-task {threads} --mem {resources.mem_mb} --time {resources.runtime}
cluster-generic-cancel-cmd: scancel
# squeue needs no accounting database. Its SQUEUE_ variables could hide the job, and it may print
# warnings beside the state. While it cannot be reached, a job counts as running. A job that SLURM
# has purged counts as done: Snakemake then looks for its result, and fails the job if there is none.
# Keep a slash early in the command: Snakemake first tries it as a file's name, which has a limit.
cluster-generic-status-cmd: >-
  sh -c 'unset $(env | grep -o "^SQUEUE_[A-Z0-9_]*" 2> /dev/null);
  answer=$(squeue --noheader --all --states all --format %T --jobs "${1%%;*}" 2>&1); status=$?;
  said() { echo "$answer" | grep -Eq "$1"; };
  if said "^(FAILED|CANCELLED.*|TIMEOUT|OUT_OF_MEMORY|NODE_FAIL|BOOT_FAIL|DEADLINE|PREEMPTED)$";
  then echo failed;
  elif said "^COMPLETED$|Invalid job id" || { [ $status = 0 ] && ! said "^[A-Z_]+$"; };
  then echo success;
  else echo running; fi' sh

# The short steps that read the inputs share one job, so that they wait in the queue only once.
groups:
  generate_example: inputs
  prepare_demography: inputs
  prepare_economy: inputs
  read_accounts: inputs
  build_open_accounts: inputs
  gather_regions: inputs
  check_scenarios: inputs

default-resources:
  mem_mb: attempt * 4000
  runtime: attempt * 30

set-threads:
  build_synthetic_households: 4
  solve_scenario: 2
  simulate_scenario: 8
  draw_ranges: 8

set-resources:
  solve_scenario: {runtime: attempt * 120}
  simulate_scenario: {mem_mb: attempt * 8000, runtime: attempt * 60}
  tabulate_strata: {runtime: attempt * 60}
  assemble_cube: {mem_mb: attempt * 8000}
  write_report: {mem_mb: attempt * 8000}
