"""A refresh as Prefect sees it: an event for each thing that an automation may act on, and an artifact."""

from collections.abc import Iterable
from dataclasses import asdict

import prefect
from prefect.artifacts import create_markdown_artifact
from prefect.events import emit_event

from ...reports.frame.markdown import bullets
from ..engines.environment import results_address
from ..engines.liveness import sign_flow_run
from .refresh import Refreshed


def announce(studies: Iterable[Refreshed]) -> list[Refreshed]:
    """For use inside a flow run."""
    done = []
    for study in studies:
        done.append(study)
        events = {
            "mudline.study.recomputed": study.status in ("new", "recomputed"),
            "mudline.study.failed": study.is_broken,
            "mudline.target.crossed": study.crossed is not None,
        }
        resource = {
            "prefect.resource.id": f"mudline.study.{study.study}",
            "prefect.resource.name": study.study,
        }
        for event in (event for event, happened in events.items() if happened):
            emit_event(event, resource, payload=asdict(study) | {"message": study.line()})
    news_first = sorted(
        done, key=lambda study: (not (study.crossed or study.is_broken), study.status == "unchanged")
    )
    lines = [study.line() for study in news_first] or ["The folder holds no study file."]
    overview = f"[Open the overview]({address}/)\n\n" if (address := results_address()) else ""
    create_markdown_artifact(f"# Refresh\n\n{overview}{bullets(lines)}", key="refresh")
    return done


def announce_in_new_flow_run(studies: Iterable[Refreshed]) -> list[Refreshed]:
    def refresh() -> list[Refreshed]:
        sign_flow_run()
        return announce(studies)

    return prefect.Flow(refresh, name="refresh", persist_result=False)()
