"""Run one job of the workflow: run_job.py THREADS RESULT."""

import sys

from opengidd.pipeline.warm import run

if __name__ == "__main__":
    run(sys.argv[1:])
