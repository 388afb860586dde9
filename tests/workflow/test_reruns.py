"""Reruns and faults, on a small project that is run once and then copied."""

import asyncio
import io
import json
import os
import resource
import shutil
import signal
import subprocess
import sys
import time
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
import pytest
import yaml
from tests.support import COMMAND, ROOT, assert_same_data
from tests.workflow.small import SMALL

from opengidd import OpenGIDDError, open_cube, run
from opengidd.files.har import read_har, write_har
from opengidd.pipeline import launch
from opengidd.pipeline.locks import lock_run


def test_a_touched_file_is_no_change(small):
    (small.folder / "resources" / "surveys" / "xab.dta").touch()
    assert "Nothing has changed" in small.progress()
    assert "Nothing to be done" in "".join(map(str, vars(small.run("--", "-n")).values()))


def test_plain_snakemake_finds_the_same_run_up_to_date(small):
    written = (small.results / "cube.nc").stat().st_mtime_ns
    command = [sys.executable, "-m", "snakemake", "--cores", "all"]
    command += ["--configfile", small.folder / "config.yaml"]
    command += ["--config", f"results={small.results}"]
    result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True)
    assert "Nothing to be done" in result.stdout + result.stderr
    assert (small.results / "cube.nc").stat().st_mtime_ns == written


def test_a_new_line_solves_nothing_and_an_open_cube_stays_whole(small, clean):
    with open_cube(small.results) as held:
        small.configure(poverty_lines=[5], microsimulation={"welfare": "reconciled"})
        progress = small.progress()
        assert "Settings changed: poverty_lines, microsimulation.welfare." in progress
        assert "Simulating" in progress
        assert not any(word in progress for word in ("Solving", "Reading", "Reweighting"))
        assert_same_data(held, clean)
    rise = (small.cube()["mean_welfare"] / clean["mean_welfare"])[0, 0]
    assert rise.sel(country="XAB") > 1.1 and rise.sel(country="XAF") == 1


def test_a_bad_survey_stops_the_run_or_falls_back_and_no_other_is_redone(small, clean):
    good = (small.folder / "resources" / "surveys" / "xab.dta").read_bytes()
    small.edit_survey(lambda table: table.drop(columns="welfare"))
    progress = small.fails("xab.dta: no column 'welfare'")
    assert "Files changed" in progress and "harmonise survey," in progress

    small.configure(fall_back_to_deciles="XAB")
    result = small.run()
    progress += result.stderr
    cube = small.cube()
    assert "XAB FELL BACK" in result.stdout and "welfare" in json.loads(cube.fallbacks)["XAB"]
    assert list(cube["evidence"].sel(country=["XAB", "XAE"])) == ["grouped", "survey"]

    (small.folder / "resources" / "surveys" / "xab.dta").write_bytes(good)
    progress += small.progress()
    assert_same_data(small.cube(), clean)
    assert "XAE" not in progress and "Reading population" not in progress


def test_an_infeasible_ras(small):
    small.edit_survey(lambda t: t.assign(welfare=t.welfare * 12, laborincome=t.laborincome * 12))
    small.fails("Reconciling XAB (farm)", "infeasible")


def test_an_unbalanced_database(small):
    path = small.folder / "resources" / "gtap" / "basedata.har"
    headers = read_har(path)
    headers["VDPB"].values[0, 1] *= 1.5
    write_har(headers, path)
    small.fails("basedata.har", "does not balance", "XAB, Farming")


def test_a_solve_that_does_not_converge(small):
    small.configure(solver={"max_iterations": 1})
    small.fails("baseline, year 2021", "did not converge", "worst equation")


def test_an_error_in_a_dask_worker(small):
    surveys = SMALL["surveys"] | {"XAB": {"file": "resources/surveys/xab.dta", "mean": 9000}}
    small.configure(surveys=surveys)
    small.fails("xab.dta", "period and currency")


def test_new_scenarios_are_checked_first_then_added_and_can_come_from_a_table(small, clean):
    climate = {key: f"resources/drivers/{key}.csv" for key in ("emissions", "damages")}
    shock = {"variable": "import_tariff", "tiers": "developing", "region": "Sooth"}
    heat = climate | {"warming": 3.0, "channels": {"farm": False, "land": False}}
    both = {"shocks": [shock], "climate": heat, "tax_replacement": True, "attribute": True}
    small.configure(scenarios={"both": both})
    assert "Solving" not in small.fails("scenarios.both", "Did you mean 'South'")

    shock["region"] = "South"
    small.configure(scenarios={"both": both})
    progress = small.progress()
    assert "Solving both" in progress
    assert not any(word in progress for word in ("baseline", "Reading", "Reweighting"))
    cube = small.cube()
    assert_same_data(cube.sel(scenario=["baseline"]), clean)
    parts = small.table("attribution").query("area == 'World' and measure == 'poor' and line == 3")
    parts = parts.set_index("group")["effect"]
    poor = (cube["headcount"] * cube["population"]).sum("country").sel(year=2023, line=3)
    assert parts["heat"] > 0 and parts["import_tariff"] != 0
    np.testing.assert_allclose(
        [parts["heat"] + parts["import_tariff"], parts["total"]], poor[1] - poor[0]
    )

    ginis = small.table("attribution").query("measure == 'gini' and group == 'total'")["effect"]
    world = cube.gidd.inequality()["gini"].sel(year=2023)
    np.testing.assert_allclose(ginis, world[1] - world[0])

    shutil.copy(small.results / "tables" / "linkage.csv", small.folder / "macro.csv")
    small.configure(scenarios={"both": {}}, macro="macro.csv")
    assert "Solving" not in small.progress()
    assert_same_data(small.cube(), cube)
    assert not (small.results / "tables" / "attribution.csv").exists()


def test_from_python_a_sweep_an_own_growth_path_and_an_edited_scenario(small, clean, monkeypatch):
    monkeypatch.chdir(small.folder)
    gdp = pd.read_csv("resources/drivers/gdp.csv")
    gdp["gdp_per_head"] *= 0.99 ** np.maximum(gdp["year"] - 2020, 0)
    gdp.to_csv("slow.csv", index=False)
    config = yaml.safe_load(Path("config.yaml").read_text())
    config["climate"] = {
        key: Path(f"resources/drivers/{key}.csv") for key in ("emissions", "damages")
    }
    config["scenarios"] = {"slow": {"gdp": "slow.csv"}}

    def means(warming):
        async def in_a_notebook():  # which runs its cells inside an event loop
            return run(config | {"sweep": {"warming": warming}}, results="out", cores=2)

        with asyncio.run(in_a_notebook()) as cube:
            assert_same_data(cube.sel(scenario=["baseline"]), clean)
            assert cube["baseline_of"].to_numpy().tolist() == ["baseline", "slow", "baseline"]
            return (cube["mean_welfare"] / clean["mean_welfare"][0]).sel(year=2023).mean("country")

    first = means({"hot": np.float64(2.0)})
    assert first[1] == pytest.approx(0.99**3, abs=0.003) and first[2] < 1
    assert means({"hot": 3.0})[2] < first[2]
    with pytest.raises(OpenGIDDError, match="scenarios.bad.*Did you mean 'South'"):
        shock = {"variable": "trade_cost", "scale": 2, "region": "Sooth"}
        run(config | {"scenarios": {"bad": {"shocks": [shock]}}}, results="out")
    with pytest.raises(OpenGIDDError, match="config.drivers.gdp: .* DataFrame"):
        run(config | {"drivers": {"gdp": gdp}})


def test_ranges_are_the_same_on_one_core_and_on_two(small, clean):
    climate = {key: f"resources/drivers/{key}.csv" for key in ("emissions", "damages")}
    small.configure(uncertainty={"draws": 200}, scenarios={"hot": {"climate": climate}})
    assert "Simulating households under baseline" not in small.progress("--cores", 1)
    cube, table = small.cube(), small.table("uncertainty")
    shutil.rmtree(small.results / "work" / "draw_ranges")
    (small.results / "cube.nc").unlink()
    assert "Drawing" in small.progress("--cores", 2)
    assert_same_data(small.cube(), cube)
    assert_same_data(cube[list(clean)].sel(scenario=["baseline"]), clean)

    assert list(table) == ["scenario", "year", "area", "measure", "line", "quantile", "value"]
    rows = table.query("scenario == 'hot' and year == 2023 and area == 'XAB' and line == 3")
    found = cube.gidd.uncertainty(where="XAB").sel(scenario="hot", year=2023, line=3)
    np.testing.assert_allclose(rows.query("measure == 'poor'")["value"], found["poor"])
    own = cube["headcount"].sel(scenario="hot", year=2023, line=3, country="XAB")
    assert found["headcount"][1] < own < found["headcount"][3]
    sources = small.table("uncertainty_sources").query("year == 2023 and area == 'World'")
    shares = sources.query("source == 'warming'").groupby("measure")["share"].max()
    assert shares["headcount"] < 0.01 < 0.3 < shares["pushed_into_poverty"]


def test_a_notebook_shows_progress_and_survives_an_interrupt(small, clean, monkeypatch):
    class Cell(io.StringIO):
        def write(self, text):
            if text.startswith("Simulating") and "Simulating" not in self.getvalue():
                super().write(text)
                raise KeyboardInterrupt
            return super().write(text)

    monkeypatch.setenv("FORCE_COLOR", "1")  # as Jupyter does
    monkeypatch.setattr(sys, "stderr", cell := Cell())
    monkeypatch.setattr(launch, "_OPEN_FILES_STAY", True)  # as on Windows
    small.configure(poverty_lines=[5])
    again = partial(run, small.folder / "config.yaml", results=small.results, cores=1)
    with pytest.raises(KeyboardInterrupt):
        again()
    for process in psutil.process_iter(["cwd"]):
        assert process.info["cwd"] != str(small.results) or process.wait(5) is None
    cube = again()
    assert list(cube["line"]) == [5] and "Writing the cube" in cell.getvalue()
    assert "\x1b" not in cell.getvalue()
    assert str(small.results / "cube.nc") not in [f.path for f in psutil.Process().open_files()]

    small.configure(poverty_lines=[6])
    monkeypatch.setattr(launch, "is_held", lambda path: path.name == "results.xlsx")
    with pytest.raises(OpenGIDDError, match="tables/results.xlsx while open.*Excel"):
        again()


def test_a_job_that_runs_out_of_memory(small, tmp_path):
    (tmp_path / "sitecustomize.py").write_text(
        "from zipfile import ZipFile\n"
        "read = ZipFile.read\n"
        "ZipFile.read = lambda z, name: bytes(1 << 60) if name == 'linkage' else read(z, name)\n"
    )
    small.configure(poverty_lines=[5])
    path = os.pathsep.join([str(tmp_path), os.environ.get("PYTHONPATH", "")])
    said = small.fails(
        "Memory ran out", "in: simulate scenario", env=os.environ | {"PYTHONPATH": path}
    )
    assert said.count("Memory") == 1


def test_no_room_for_the_cube(small):
    room = (small.results / "cube.nc").stat().st_size // 2
    next((small.results / "work").glob("assemble_cube.*")).unlink()
    limit = partial(resource.setrlimit, resource.RLIMIT_FSIZE, (room, room))
    small.fails("cube.nc", "cannot be written", preexec_fn=limit)


def test_a_second_run_into_one_folder_is_refused(small):
    small.configure(poverty_lines=[5])
    with lock_run(small.results):
        small.fails("in use by another run")


def test_a_run_killed_at_each_stage_ends_with_the_clean_cube(small, clean):
    shutil.rmtree(small.results / "work")
    command = [COMMAND, *small.command, "--cores", "2"]

    def everything(process):
        os.killpg(process.pid, signal.SIGKILL)

    def the_command_alone(process):
        process.kill()

    def forks(process, depth):
        """A job is a copy of the warm process, and its Dask workers are copies of the job."""
        deadline = time.monotonic() + 60
        while time.monotonic() < deadline and process.poll() is None:
            for child in psutil.Process(process.pid).children(recursive=True):
                with suppress(psutil.NoSuchProcess):
                    if [p.cmdline() for p in child.parents()].count(child.cmdline()) == depth:
                        return child
        pytest.fail("no such process was seen")

    def a_job(process):
        forks(process, 1).kill()
        assert "A job was killed" in process.stderr.read()

    def a_dask_worker(process):
        forks(process, 2).kill()
        assert "worker died" in process.stderr.read()

    for stage, kill in {
        "Reading the survey": everything,
        "Reweighting": the_command_alone,
        "Solving": a_job,
        "Simulating": a_dask_worker,
        "Writing the cube": everything,
    }.items():
        with subprocess.Popen(
            command, cwd=small.folder, stderr=subprocess.PIPE, text=True, start_new_session=True
        ) as process:
            assert any(line.startswith(stage) for line in process.stderr), stage
            kill(process)
        assert process.returncode != 0
        assert_same_data(small.cube(), clean)
    small.progress()
    assert_same_data(small.cube(), clean)


def test_a_running_dask_scheduler_gives_the_same_cube(small, clean, tmp_path):
    dask = [COMMAND.with_name("dask")]
    local = ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard"]
    local += ["--scheduler-file", str(tmp_path / "scheduler.json")]
    commands = [["scheduler", "--port", "0"], *[["worker", "--no-nanny", "--nthreads", "1"]] * 2]
    started = [subprocess.Popen([*dask, *each, *local], cwd=tmp_path) for each in commands]
    try:
        from distributed import Client

        with Client(scheduler_file=tmp_path / "scheduler.json", timeout=60) as client:
            client.wait_for_workers(2, timeout=60)
            small.configure(dask={"scheduler": client.scheduler.address})
            shutil.rmtree(small.results / "work" / "simulate_scenario")
            (small.results / "cube.nc").unlink()
            assert "Simulating" in small.progress()
            done = client.run(lambda dask_worker: dask_worker.state.executed_count)
    finally:
        for process in started:
            process.kill()
            process.wait()
    assert len(done) == 2 and min(done.values()) > 0
    assert_same_data(small.cube(), clean)
