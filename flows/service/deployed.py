"""The flows that deployments name: `study_file`, `refresh`, and one for each kind, such as `fatigue`.

What a run may touch comes from the environment of the process that serves it, never from its parameters.
"""

import json
import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import prefect
from prefect.runtime import flow_run
from pydantic import Field

from ...core.errors import MudlineError
from ...formats.files.paths import confined_to, require_permitted
from ...reports.frame.ownership import file_name
from ...tasks.engine.store import Store
from ..engines.pool import Engines
from ..engines.prefect_flow import carry_out_in_flow_run
from ..engines.request import Request
from ..intake.loading import StudySource, load_study, parse_settings
from ..intake.permissions import commands_limited_to
from ..registry import KINDS, schema_of
from .events import announce
from .folder import RESULTS, require_folder
from .refresh import refresh_folder

Settings = Annotated[
    list[str] | None,
    Field(title="Further changes", description="Each as KEY=VALUE, such as site.water_depth=35."),
]


def _run_name() -> str:
    parameters = flow_run.get_parameters()
    study = parameters.get("study")
    name = study.get("name") if isinstance(study, dict) else None
    return str(name or Path(str(parameters.get("file") or "")).stem or flow_run.get_flow_name())


_OPTIONS: dict[str, Any] = {"validate_parameters": False, "persist_result": False}


@prefect.flow(name="study-file", flow_run_name=_run_name, **_OPTIONS)
def study_file(
    file: Annotated[str, Field(title="Study file, in the served folder")], set: Settings = None
) -> None:
    """Run a study file as it is now."""
    _run(str(file), set)


@prefect.flow(name="refresh", flow_run_name=lambda: f"refresh {time.strftime('%Y-%m-%d %H:%M')}", **_OPTIONS)
def refresh() -> None:
    """Recompute the studies of the served folder whose files or data changed."""
    with _served() as (folder, engines):
        done = announce(refresh_folder(folder, Store(), engines))
    if failures := [study.line() for study in done if study.is_broken]:
        raise MudlineError("\n".join(failures))


def kind_flow(kind: str) -> "prefect.Flow[..., None]":
    def run(study: Any, set: Settings = None) -> None:
        _run(study | {"study": kind} if isinstance(study, dict) else study, set)

    schema = schema_of(kind)
    run.__name__ = kind.replace("-", "_")
    run.__annotations__["study"] = Annotated[schema, Field(title="Study")]
    description = (schema.__doc__ or "").partition("\n")[0]
    return prefect.Flow(run, name=kind, description=description, flow_run_name=_run_name, **_OPTIONS)


def __getattr__(name: str) -> Callable[..., None]:
    """Makes `mudline.flows.service.deployed.KIND` an entry point for every kind in the registry."""
    if name.replace("_", "-") not in KINDS:
        raise AttributeError(name)
    return kind_flow(name.replace("_", "-"))


def _run(source: StudySource, settings: list[str] | None) -> None:
    with _served() as (folder, engines):
        loaded = load_study(source, parse_settings(settings or []), folder)
        stem = file_name(Path(source).stem if isinstance(source, str) else loaded.name)
        name = f"{stem}-{time.strftime('%Y%m%d-%H%M%S')}-{str(flow_run.get_id())[-6:]}"
        request = Request(loaded, Store(), require_permitted(folder / RESULTS / "_runs" / name))
        with_dask = engines.cluster != "inline" and request.needs_cluster()
        carry_out_in_flow_run(request, engines.start(with_dask), engines.workers)


@contextmanager
def _served() -> Iterator[tuple[Path, Engines]]:
    if not os.environ.get("MUDLINE_FOLDER"):
        raise MudlineError("set MUDLINE_FOLDER, where this flow runs, to the folder of studies and data")
    folder = require_folder(os.environ["MUDLINE_FOLDER"])
    commands = json.loads(os.environ.get("MUDLINE_ALLOWED_COMMANDS") or "[]")
    workers = int(os.environ.get("MUDLINE_WORKERS") or 0) or None
    with (
        confined_to(folder),
        commands_limited_to(commands),
        Engines(os.environ.get("MUDLINE_CLUSTER") or None, workers) as engines,
    ):
        yield folder, engines
