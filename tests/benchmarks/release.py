"""Time this checkout beside an earlier release, on that release's own configs and two cores.

python -m tests.benchmarks.release FOLDER [--data DIR] [--release COMMIT] [--rounds N]
"""

import argparse
import io
import os
import shutil
import subprocess
import sys
import tarfile
import time
from pathlib import Path

import numpy as np
import yaml
from tests.support import ROOT, opengidd

TARGETS = {
    "Its world.yaml, s": 0.65,
    "One more scenario, s": 0.6,
    "The results, MB": 0.6,
    "Each one's own world.yaml, s": 1,
}


def times(code, configs, results, data):
    world = yaml.safe_load((configs / "world.yaml").read_text())
    mine = configs / "mine.yaml"

    def timed(*command):
        start = time.perf_counter()
        done = opengidd(*command, *data, env=os.environ | {"PYTHONPATH": str(code / "workflow")})
        assert done.returncode == 0, done.stderr
        return time.perf_counter() - start

    timed("check", configs / "world.yaml")  # so that no run bears a download or a conversion
    found = []
    for more in ({}, {"hot": {"climate": {"warming": 2.5}}}):
        mine.write_text(
            yaml.safe_dump(world | {"scenarios": world["scenarios"] | more}, sort_keys=False)
        )
        found.append(timed("run", mine, "--results", results / "world", "--cores", 2))
    files = {path.stat().st_ino: path.stat().st_size for path in (results / "world").rglob("*")}
    own = found[0]
    if code / "config" != configs:
        own = timed(
            "run", code / "config" / "world.yaml", "--results", results / "own", "--cores", 2
        )
    return [*found, sum(files.values()) / 1e6, own]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--data")
    parser.add_argument("--release", default="65f55ce")
    parser.add_argument("--rounds", type=int, default=3)
    given = parser.parse_args()
    release, results = (given.folder.absolute() / name for name in ("release", "runs"))
    archive = subprocess.check_output(["git", "archive", given.release], cwd=ROOT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(release, filter="data")
    libraries = [release / "workflow", ROOT / "workflow"]  # Python may be told to keep no bytecode
    subprocess.run([sys.executable, "-m", "compileall", "-qq", *libraries], check=True)
    data = ["--data", given.data] if given.data else []
    rounds = []
    for _ in range(given.rounds):  # in turn, since a shared machine's speed drifts
        shutil.rmtree(results, ignore_errors=True)
        codes = {"now": ROOT, "then": release}
        rounds.append([times(codes[n], release / "config", results / n, data) for n in codes])
        print("This round, now and then:", np.round(rounds[-1], 1).tolist(), flush=True)
    now, then = np.median(rounds, axis=0)
    for (name, target), ours, theirs in zip(TARGETS.items(), now, then, strict=True):
        print(f"{name}: {ours:.1f} against {theirs:.1f}, or {ours / theirs:.2f} (target {target})")


if __name__ == "__main__":
    main()
