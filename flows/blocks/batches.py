"""A batch of a sweep's cases as one task, and the store's record of the cheap ones."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ...configs.study import Study
from ...core.errors import ComputationError, InputError, MudlineError
from ...reports.blocks.cases import plain
from ...tasks.engine.cached_task import Backend, current_run, task
from ...tasks.engine.codec import Packed, pack, unpack
from ...tasks.engine.keys import FileIndex, FilesUnavailable, content_digest
from ...tasks.engine.source import code_digest, require_unedited
from ..registry import flow_of, schema_of
from .solve import evaluate_case

Record = dict[str, Any]
"""`results`, `warnings` and `headline`; or `error`, which is not remembered if it is `unforeseen`."""


@dataclass(frozen=True)
class CostlyBatch:
    records: list[Record | None]
    """None for a case that needs a file which the worker cannot have."""
    reused: dict[str, bool]


def record_of(study: Study) -> Record:
    try:
        result = evaluate_case(study)
    except (InputError, ComputationError) as error:
        return {"error": str(error)}
    except (MudlineError, FilesUnavailable, OSError, MemoryError, ImportError):
        raise  # the fault of the store, the cluster or the machine, and not of the case
    except Exception as error:
        return {"error": f"{type(error).__name__}: {error}", "unforeseen": True}
    return {
        "results": plain(result.results),
        "warnings": list(result.warnings),
        "headline": dict(result.headline),
    }


@task("cases {span}", cached=False)
def costly_cases(span: str, kind: str, studies: bytes, digests: dict[str, dict[str, str]]) -> CostlyBatch:
    """Cases whose own tasks are stored, and so shared with other cases and other studies."""
    records: list[Record | None] = []
    with current_run().within(Backend(), files=FileIndex(digests, readable=False)).active() as run:
        for line in studies.splitlines():
            try:
                records.append(record_of(schema_of(kind).model_validate_json(line)))
            except FilesUnavailable:
                records.append(None)
    return CostlyBatch(records, run.reused)


@task("cases {span}", cached=False)
def cheap_cases(span: str, kind: str, studies: bytes, family: str) -> bytes:
    """Cases stored together, as lines of key and record, under their family's prefix."""
    schema, lines = schema_of(kind), []
    with current_run().within(Backend(), quick_tasks=set()).active() as run:
        for line in studies.splitlines():
            record = record_of(schema.model_validate_json(line))
            lines.append(json.dumps([case_key(family, line), record]))
    text = "\n".join(lines).encode()
    if run.store:
        module = flow_of(kind).__module__
        require_unedited(module)
        origin = {"module": module, "code": code_digest(module)}
        run.store.put(family + case_key(family, studies), pack(text), f"{kind} cases {span}", origin)
    return text


def family_of(kind: str, unswept: dict[str, Any]) -> str:
    """The prefix shared by the batches of all sweeps over the same paths of the same study and code."""
    code = [code_digest(module) for module in (flow_of(kind).__module__, __name__)]
    return content_digest(Packed([code, unswept], []))[:24]


def case_key(family: str, study_json: bytes) -> str:
    return content_digest(Packed([family, study_json.decode()], []))[:24]


def stored_records(family: str) -> Iterator[tuple[str, Record]]:
    store = current_run().store
    for key in store.entry_keys(family) if store else ():
        if store and (entry := store.get(key)):
            records = map(json.loads, unpack(entry).splitlines())
            yield from ((case, record) for case, record in records if "unforeseen" not in record)
