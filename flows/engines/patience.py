"""Prefect answers 503 while SQLite is locked. Its Python client tries again, and its UI loses the form."""

import asyncio

from starlette.types import ASGIApp, Message, Receive, Scope, Send

_BUSY = 503
_PAUSES_SECONDS = (0.05, 0.1, 0.2, 0.5, 1, 1, 2, 2, 4)


def patient(application: ASGIApp) -> ASGIApp:
    """The application, which now repeats a request that it was too busy for."""

    async def repeating(scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await application(scope, receive, send)
        received: list[Message] = []
        for pause in _PAUSES_SECONDS:
            if await _is_answered(application, dict(scope), _replaying(received, receive), send):
                return None
            await asyncio.sleep(pause)
        return await application(scope, _replaying(received, receive), send)

    return repeating


async def _is_answered(application: ASGIApp, scope: Scope, receive: Receive, send: Send) -> bool:
    is_busy = False

    async def unless_busy(message: Message) -> None:
        nonlocal is_busy
        is_busy = is_busy or message.get("status") == _BUSY
        if not is_busy:
            await send(message)

    try:
        await application(scope, receive, unless_busy)
    except Exception:
        if not is_busy:  # Starlette raises again the error that it has answered for
            raise
    return not is_busy


def _replaying(received: list[Message], receive: Receive) -> Receive:
    earlier = iter(list(received))

    async def replay() -> Message:
        if (message := next(earlier, None)) is None:
            received.append(message := await receive())
        return message

    return replay
