"""`python -m snakemake`, started before its work is known (opengidd/pipeline/standby.py).

It then reads its folder, its arguments and some environment variables from one line of JSON,
unless that line is given as its argument.
"""

import atexit
import gc
import json
import os
import signal
import sys

from opengidd.pipeline.warm import RARE_COLLECTION

if __name__ == "__main__":
    on_interrupt = signal.signal(signal.SIGINT, signal.SIG_DFL)  # so far, it has nothing to say
    gc.set_threshold(RARE_COLLECTION)
    atexit.register(gc.freeze)  # it would spend half a second on garbage at its end
    from snakemake.cli import main

    if order := "".join(sys.argv[1:]) or sys.stdin.readline():
        folder, sys.argv, variables = json.loads(order)
        os.chdir(folder)
        os.environ.update(variables)
        signal.signal(signal.SIGINT, on_interrupt)
        main()
