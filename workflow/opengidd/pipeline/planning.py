"""A run's jobs with their fingerprints, and what has changed since the last run. Nothing here
writes before `begin` is called, so that merely looking at a run disturbs nothing."""

import json
from contextlib import suppress
from typing import Any

from opengidd.config.dask import DaskSettings
from opengidd.config.method import describe_method, differences
from opengidd.config.plan import Plan, TwoSectorPlan
from opengidd.core.errors import listing
from opengidd.files.storage import write_text
from opengidd.pipeline.fingerprints import FileDigests, code_digests, set_fingerprints
from opengidd.pipeline.graph import build_graph
from opengidd.pipeline.jobs import LAST_TABLES
from opengidd.pipeline.locks import lock_run


class Run:
    def __init__(self, plan: Plan | TwoSectorPlan) -> None:
        self.plan, self.graph = plan, build_graph(plan)
        self._digests = FileDigests(plan.results)
        contents = {path: self._digests(path) for path in plan.user_inputs}
        set_fingerprints(self.graph, contents)
        self._record: dict[str, Any] = {
            "Settings": plan.config.model_dump(mode="json", exclude={"dask"}),
            "Files": {str(path): content for path, content in contents.items()},
            "Code": code_digests(),
        }
        self.method = (
            describe_method(plan.config)
            if isinstance(plan, Plan)
            else "Method: the two-sector model."
        )
        self._last = plan.results / "work" / "last_plan.json"

    def reasons(self) -> list[str]:
        """Say what differs from the last run that was begun. Fingerprints decide what is redone."""
        with suppress(OSError, ValueError):
            last = json.loads(self._last.read_text(encoding="utf-8"))
            changed = {kind: differences(last[kind], now) for kind, now in self._record.items()}
            found = [
                f"{kind} changed: {listing(keys, 6)}." for kind, keys in changed.items() if keys
            ]
            return found or ["Some results are missing."]
        return ["There is no run in this folder yet."]

    def begin(self) -> None:
        """Take the results folder until this process ends, and leave the plan for the jobs."""
        self._lock = lock_run(self.plan.results)
        self._digests.save()
        self.graph.freeze(getattr(self.plan.config, "dask", DaskSettings()), self.plan.results)
        write_text(json.dumps(self._record), self._last)
        if "write_report" in self.graph.stale(self.plan.results):
            self._link_tables()

    def _link_tables(self) -> None:
        """The report's job copies what is unchanged from these. Without them it writes it all."""
        links = self.plan.results / LAST_TABLES
        for table in (self.plan.results / "tables").glob("*"):
            with suppress(OSError):
                links.mkdir(exist_ok=True)
                (links / table.name).hardlink_to(table)
