import os

from tests.support import make_plan

from opengidd.files.text import read_yaml
from opengidd.pipeline import fingerprints
from opengidd.pipeline.fingerprints import FileDigests, code_digests, set_fingerprints
from opengidd.pipeline.graph import build_graph


def test_a_remembered_digest_is_dropped_when_an_older_file_replaces_it(tmp_path, monkeypatch):
    monkeypatch.setattr(fingerprints, "_SETTLED", -1)
    path = tmp_path / "survey"
    path.write_text("old")
    digests, status = FileDigests(tmp_path), path.stat()
    first = digests(path)
    digests.save()
    while path.stat().st_ctime_ns == status.st_ctime_ns:
        path.write_text("new")
        os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))
    assert FileDigests(tmp_path)(path) != first


def stale(project, **changes):
    graphs = [build_graph(make_plan(project, overrides=each)) for each in ({}, changes)]
    for graph in graphs:
        set_fingerprints(graph, {})
    before = {job.file for job in graphs[0].values()}
    return {name for name, job in graphs[1].items() if job.file not in before}


def test_a_change_reaches_only_the_jobs_that_depend_on_it(project):
    config = read_yaml(project)
    shared = {"assemble_cube", "write_report", "tabulate_strata"}
    own = {
        "check_scenarios",
        *(f"{s}_scenario/free_trade" for s in ("solve", "simulate", "analyse")),
    }
    config["scenarios"]["free_trade"]["shocks"][0]["scale_rate"] = 0.5
    assert stale(project, scenarios=config["scenarios"]) == own | shared
    assert stale(project, dask={"workers": 9}) == set()

    del config["surveys"]["XAB"]
    redone = stale(project, surveys=config["surveys"])
    assert "reconcile_accounts" in redone and not any("harmonise" in name for name in redone)


def test_every_file_of_the_library_counts_however_it_is_imported():
    assert {"opengidd/cge/solver.py", "opengidd/report/assets/page.js"} <= set(code_digests())
    assert {"resources/open_sectors.csv", "rules/stages.smk", "Snakefile"} <= set(code_digests())


def test_the_report_takes_the_notes_of_every_job_that_can_make_some(project):
    graph = build_graph(make_plan(project))
    findings = graph["write_report"].arguments[0][1]
    heard = {notes.address[0] for _, notes in findings[1:]}  # the first are the config's
    unheard = {graph[name].stage for name in set(graph) - heard}
    assert unheard <= {"analyse_scenario", "assemble_cube", "write_report"}
