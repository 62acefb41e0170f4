import asyncio

import httpx
from starlette.requests import Request
from starlette.responses import Response

from mudline.flows.engines.patience import patient


def test_a_request_that_meets_a_locked_database_is_repeated_with_its_body():
    statuses = [503, 503, 201]

    async def application(scope, receive, send):
        status = statuses.pop(0)
        await Response(await Request(scope, receive).body(), status)(scope, receive, send)
        if status == 503:
            raise RuntimeError("database is locked")

    async def post():
        async with httpx.AsyncClient(transport=httpx.ASGITransport(patient(application))) as client:
            return await client.post("http://127.0.0.1/", content=b"the form")

    response = asyncio.run(post())
    assert (response.status_code, response.content, statuses) == (201, b"the form", [])
