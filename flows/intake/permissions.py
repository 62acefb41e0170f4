"""Which external commands a study may run. Only a served study is restricted."""

import shlex
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

from ...core.errors import InputError

_allowed: ContextVar[Sequence[str] | None] = ContextVar("allowed", default=None)


@contextmanager
def commands_limited_to(commands: Sequence[str]) -> Iterator[None]:
    """Each of `commands` is a program, alone or with the first arguments that it must have."""
    token = _allowed.set(commands)
    try:
        yield
    finally:
        _allowed.reset(token)


def allowed_commands() -> list[str] | None:
    """For a worker, which is held to the same limit. None where there is no limit."""
    allowed = _allowed.get()
    return None if allowed is None else list(allowed)


class CommandRefused(InputError):
    """The study names a program that it may not run here."""


def require_command_allowed(argv: Sequence[str]) -> None:
    allowed = _allowed.get()
    starts = [shlex.split(command) for command in allowed or ()]
    if allowed is not None and not any(start and list(argv[: len(start)]) == start for start in starts):
        raise CommandRefused(
            f"this server does not allow the command `{shlex.join(argv)}`. Run the study from the command "
            "line, or have the server's owner list it with `mudline serve --allow-command`."
        )
