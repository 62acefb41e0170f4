"""Stopping a computation from outside. Dask lets a cancelled task run to its end, and so hold its worker."""

import ctypes
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext

_POLL_SECONDS = 0.25


class Interrupted(BaseException):
    """It is no `Exception`, so that no flow takes it for a failed case."""


_watched: dict[int, Callable[[], bool]] = {}
_lock = threading.Lock()
_watcher: threading.Thread | None = None


@contextmanager
def interrupted_when(condition: Callable[[], bool]) -> Iterator[None]:
    """Raises `Interrupted` in the block once `condition` holds, as Ctrl-C would: after any compiled call."""
    global _watcher
    thread = threading.get_ident()
    try:
        with _lock:
            _watched[thread] = condition
            if _watcher is None:
                _watcher = threading.Thread(target=_watch, name="mudline-interrupt", daemon=True)
                _watcher.start()
        yield
    except SystemError as error:  # what numba makes of an interruption while it returns a result
        if thread in _watched:
            raise
        raise Interrupted from error
    finally:
        with _lock:
            if _watched.pop(thread, None) is None:
                _raise_in(thread, None)  # one that is still on its way must not reach the thread's next task


def ends_when_abandoned() -> AbstractContextManager[None]:
    """Around a Dask task: it ends once no client waits for it, be the run cancelled, failed or killed."""
    from distributed import get_worker

    try:
        worker = get_worker()
        task = worker.state.tasks[worker.get_current_task()]
    except (ValueError, KeyError):  # called directly
        return nullcontext()
    return interrupted_when(lambda: task.state == "cancelled")


def _watch() -> None:
    global _watcher
    while True:
        time.sleep(_POLL_SECONDS)
        with _lock:
            for thread in [thread for thread, condition in _watched.items() if condition()]:
                if _is_loading(thread):
                    continue
                del _watched[thread]
                _raise_in(thread, ctypes.py_object(Interrupted))
            if not _watched:
                _watcher = None
                return


def _is_loading(thread: int) -> bool:
    """An import or a compilation that is cut short may never work again in this process."""
    frame = sys._current_frames().get(thread)
    names = (each.f_globals.get("__name__", "") for each, _ in traceback.walk_stack(frame)) if frame else ()
    return any(name.startswith(("importlib._bootstrap", "_frozen_importlib", "numba.")) for name in names)


def _raise_in(thread: int, exception: object) -> None:
    ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), exception)
