"""The output folders under /results/, at the address of Prefect's UI and behind its password.

This is the program of the server's process.
"""

import base64
import hmac
import io
import os
import sys
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import (
    FileResponse,
    HTMLResponse,
    PlainTextResponse,
    RedirectResponse,
    Response,
    StreamingResponse,
)
from starlette.types import ASGIApp, Receive, Scope, Send

from ...core.errors import InputError
from ...reports.frame.ownership import MANIFEST, listed_in
from ...reports.overview.page import comparison_html
from ..engines.patience import patient
from ..engines.prefect_internals import server_password
from ..engines.prefect_server import run_server
from .comparing import COMPARED, PREVIOUS, compare_folders
from .folder import RESULTS, readable
from .history import HISTORY
from .overview import OVERVIEW, overview_page

ADDRESS = f"/{RESULTS}"

_CHUNK = 2**20
_HEADERS = {
    # The UI keeps its password where any script from this address could read it.
    "Content-Security-Policy": (
        "default-src 'none'; img-src data:; style-src 'unsafe-inline'; form-action 'self'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "private, no-cache",
}


def with_results(prefect: ASGIApp, folder: Path, password: str | None) -> ASGIApp:
    async def application(scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or not f"{scope['path']}/".startswith(f"{ADDRESS}/"):
            return await prefect(scope, receive, send)
        response = await run_in_threadpool(_response, Request(scope), folder, password)
        response.headers.update(_HEADERS)
        return await response(scope, receive, send)

    return application


def _response(request: Request, folder: Path, password: str | None) -> Response:
    if password is not None and not _knows(request, password):
        return PlainTextResponse(
            "Give the user and password of the UI.",
            401,
            {"WWW-Authenticate": 'Basic realm="Mudline", charset="UTF-8"'},
        )
    if request.method not in ("GET", "HEAD"):
        return PlainTextResponse("Results can only be read.", 405, {"Allow": "GET, HEAD"})
    if request.scope["path"] == ADDRESS:
        return RedirectResponse(f"{ADDRESS}/")
    root, place = (folder / RESULTS).resolve(), request.scope["path"].removeprefix(f"{ADDRESS}/")
    if place in ("", OVERVIEW):
        return HTMLResponse(overview_page(folder, served=True))
    with suppress(OSError, ValueError, InputError):
        if place == "compare":
            one, other = (request.query_params.get(side, "") for side in "ab")
            if all(
                _output(root, f"{one}/{name}")
                and (_output(root, f"{other}/{name}") if other else _output(root / one / PREVIOUS, name))
                for name in COMPARED
            ):
                return HTMLResponse(readable(comparison_html(compare_folders(one, other, root))))
        if file := _output(root, place):
            return FileResponse(file)
        if _output(root, report := f"{place.removesuffix('/')}/report.html"):
            return RedirectResponse(quote(f"{ADDRESS}/{report}"))
        if place.endswith(".zip") and (manifest := _output(root, f"{place.removesuffix('.zip')}/{MANIFEST}")):
            attachment = f"attachment; filename*=utf-8''{quote(manifest.parent.name)}.zip"
            archive = _archive(manifest.parent)
            return StreamingResponse(
                archive, headers={"Content-Disposition": attachment}, media_type="application/zip"
            )
    return PlainTextResponse("There is no such result.", 404)


def _knows(request: Request, password: str) -> bool:
    scheme, _, token = request.headers.get("Authorization", "").partition(" ")
    try:
        return scheme.lower() == "basic" and hmac.compare_digest(base64.b64decode(token), password.encode())
    except ValueError:
        return False


def _output(root: Path, place: str) -> Path | None:
    """The file, if an output folder lists it and no link leads to it."""
    parts = place.split("/")
    if any(not part or part[0] == "." or "\\" in part for part in parts):
        return None
    file = root.joinpath(*parts)
    if not file.is_file() or file.resolve() != file or not file.is_relative_to(root):
        return None
    is_listed = any(parts[depth] in _names(root.joinpath(*parts[:depth])) for depth in range(len(parts)))
    return file if is_listed else None


def _names(out: Path) -> list[str]:
    listed = listed_in(out)
    return [*listed.names, MANIFEST, HISTORY] if listed else []


def _archive(out: Path) -> Iterator[bytes]:
    """A zip that is sent as it is made, since a sweep's folder may not fit in memory."""
    sink = _Sink()
    listed = [each for name in _names(out) for each in (out / name, *sorted((out / name).rglob("*")))]
    with zipfile.ZipFile(sink, "w") as archive:
        for file in (file for file in listed if file.is_file() and file.resolve() == file):
            entry = zipfile.ZipInfo.from_file(
                file, readable(os.fspath(file.relative_to(out.parent))), strict_timestamps=False
            )
            entry.compress_type = zipfile.ZIP_DEFLATED
            with file.open("rb") as source, archive.open(entry, "w") as target:
                while chunk := source.read(_CHUNK):
                    target.write(chunk)
                    yield sink.take()
    yield sink.take()


class _Sink(io.RawIOBase):
    def __init__(self) -> None:
        self._held = bytearray()

    def write(self, data: bytes) -> int:  # pyright: ignore[reportIncompatibleMethodOverride]
        self._held += data
        return len(data)

    def take(self) -> bytes:
        held, self._held = self._held, bytearray()
        return bytes(held)


if __name__ == "__main__":
    run_server(
        sys.argv[2:], lambda prefect: with_results(patient(prefect), Path(sys.argv[1]), server_password())
    )
