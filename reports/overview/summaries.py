"""Reading back an output folder's summary.json, however many cases it holds."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ...core.errors import InputError

_CASE_LINE = b'      {"'


def read_summary(out: Path) -> dict[str, Any]:
    """A sweep's `cases`, which are written one a line, come as an iterator."""
    file = out / "summary.json"
    try:
        with file.open("rb") as stream:
            summary = json.loads(b"".join(line for line in stream if not line.startswith(_CASE_LINE)))
        if summary["results"].get("cases") == []:
            summary["results"]["cases"] = _cases(file)
    except (OSError, ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise InputError(f"{out} holds no readable summary.json. Give the output folder of a run.") from None
    return summary


def _cases(file: Path) -> Iterator[dict[str, Any]]:
    with file.open("rb") as stream:
        for number, line in enumerate(stream, 1):
            if line.startswith(_CASE_LINE):
                try:
                    yield json.loads(line.rstrip(b",\r\n"))
                except ValueError:
                    raise InputError(f"{file}, line {number}: not valid JSON. Run the study again.") from None
