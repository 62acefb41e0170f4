"""A study inside a Prefect flow run: its tasks on record, its progress, and its verdict as an artifact."""

import re
import time
from collections.abc import Mapping
from contextlib import closing
from dataclasses import replace
from typing import Any

import prefect
from distributed import Client
from prefect.artifacts import create_markdown_artifact, create_progress_artifact, update_progress_artifact

from ...reports.frame.markdown import study_markdown
from ...tasks.engine.cluster import Workers
from ...tasks.engine.prefect_backend import PrefectBackend
from .request import Outcome, Progress, Request

_PROGRESS_SECONDS = 2.0


def run_as_flow(
    request: Request, client: Client | None, workers: int | None, probed: Mapping[str, bool]
) -> Outcome:
    outcomes: list[Outcome] = []

    def study() -> None:
        outcomes.append(carry_out_in_flow_run(request, client, workers, probed))

    name = request.loaded.name
    prefect.Flow(study, name=request.loaded.study.study, flow_run_name=lambda: name, persist_result=False)()
    return outcomes[0]


def carry_out_in_flow_run(
    request: Request,
    client: Client | None,
    workers: int | None = None,
    probed: Mapping[str, bool] | None = None,
) -> Outcome:
    """`probed` holds the tasks met before the flow run began, some of which were computed then."""
    cluster = Workers(client, request.store, workers) if client else None
    bar: Any = create_progress_artifact(0.0, description="Tasks finished")
    request = replace(request, on_progress=_also_to_artifact(request.on_progress, bar))
    with closing(PrefectBackend(cluster)) as backend:
        run = request.new_run(backend)
        run.count({key: False for key, reused in (probed or {}).items() if not reused})
        outcome = request.carry_out(run)
    update_progress_artifact(bar, 100.0, description="{tasks} tasks, {cached} reused".format(**outcome.run))
    if outcome.page and request.out:
        markdown = study_markdown(outcome.page, request.out.absolute() / "report.html")
        create_markdown_artifact(markdown, key=artifact_key(request.loaded.name))
    return outcome


def artifact_key(name: str) -> str:
    return re.sub(r"[^a-z0-9]+", "-", name.lower()).strip("-") or "study"


def _also_to_artifact(on_progress: Progress, bar: Any) -> Progress:
    started = finished = 0
    last = time.monotonic()

    def update(label: str, newly_started: int, newly_finished: int) -> None:
        nonlocal started, finished, last
        on_progress(label, newly_started, newly_finished)
        started, finished = started + newly_started, finished + newly_finished
        if time.monotonic() - last > _PROGRESS_SECONDS:
            last = time.monotonic()
            update_progress_artifact(
                bar, 100 * finished / (started + 1), description=f"{finished} of {started} tasks"
            )

    return update
