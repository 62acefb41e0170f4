"""Flow runs whose process is gone, which the service marks as crashed."""

from collections.abc import Collection
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from uuid import UUID

from prefect.client.orchestration import PrefectClient
from prefect.client.schemas.filters import FlowRunFilter, TaskRunFilter
from prefect.client.schemas.objects import FlowRun
from prefect.exceptions import ObjectNotFound
from prefect.states import Cancelled, Crashed

from ..engines.liveness import PROCESS_LABEL, is_alive
from ..engines.prefect_internals import last_heartbeat

_UNDER_WAY = {"state": {"type": {"any_": ["PENDING", "RUNNING", "CANCELLING"]}}}
# Prefect's heartbeat is three minutes apart.
_LONGEST_SILENCE = timedelta(minutes=20)


async def end_orphans(client: PrefectClient, not_yet_served: Collection[UUID] = ()) -> None:
    """No run of the deployments in `not_yet_served` can be alive, since only this service starts them."""
    for run in await client.read_flow_runs(flow_run_filter=FlowRunFilter.model_validate(_UNDER_WAY)):
        if await _is_dead(client, run, run.deployment_id in not_yet_served):
            with suppress(ObjectNotFound):
                await _end(client, run.id)


async def _is_dead(client: PrefectClient, run: FlowRun, unless_seen_alive: bool) -> bool:
    if PROCESS_LABEL not in run.labels:  # not Mudline's, not yet begun, or of release 0.1.0
        return unless_seen_alive
    if (alive := is_alive(str(run.labels[PROCESS_LABEL]))) is not None:
        return not alive
    if unless_seen_alive:
        return True
    heard = await last_heartbeat(client, run.id, run.start_time or run.created or datetime.now(UTC))
    return heard is not None and datetime.now(UTC) - heard > _LONGEST_SILENCE


async def _end(client: PrefectClient, run_id: UUID) -> None:
    state = (await client.read_flow_run(run_id)).state
    if state is None or state.is_final():  # it ended by itself a moment ago
        return
    ending = Cancelled if state.is_cancelling() else Crashed
    message = "Its process was killed. Finished tasks are kept for the next run."
    for task in await client.read_task_runs(
        flow_run_filter=FlowRunFilter.model_validate({"id": {"any_": [run_id]}}),
        task_run_filter=TaskRunFilter.model_validate(_UNDER_WAY),
    ):
        await client.set_task_run_state(task.id, ending(message=message), force=True)
    await client.set_flow_run_state(run_id, ending(message=message), force=True)
