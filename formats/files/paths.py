"""Which files a path in a study stands for, and where they may lie."""

import glob
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from ...core.errors import InputError

_root: ContextVar[Path | None] = ContextVar("root", default=None)
_watcher: ContextVar[Callable[[Path], None] | None] = ContextVar("watcher", default=None)


@contextmanager
def confined_to(folder: Path) -> Iterator[None]:
    """Within this block, a file outside `folder` is refused, also when a link leads to it."""
    token = _root.set(folder.resolve())
    try:
        yield
    finally:
        _root.reset(token)


@contextmanager
def watched_by(watcher: Callable[[Path], None] | None) -> Iterator[None]:
    """Within this block, `watcher` hears of each file, folder or glob before it is read."""
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


def require_permitted(path: Path) -> Path:
    if "\0" in str(path):
        raise InputError(f"{str(path)!r} is not the path of a file")
    root = _root.get()
    if root is not None and not Path(os.path.realpath(path)).is_relative_to(root):
        raise InputError(f"{path}: lies outside the served folder {root}. Move it there.")
    if watcher := _watcher.get():
        watcher(path)
    return path


def data_files(path: str | Path) -> list[Path]:
    """The files of a path to a file, a folder or a glob, in the order of their names."""
    path = require_permitted(Path(path))
    try:
        if path.is_file():
            return [path]
        if path.is_dir():
            found, absence = list(path.iterdir()), "the folder holds no files"
        elif path.exists():
            found, absence = [], "not a regular file"
        else:
            found = _matches(path)
            absence = "no file matches" if glob.has_magic(path.name) else "no such file"
        files = sorted(file for file in found if file.is_file() and not is_litter(file))
    except (OSError, ValueError) as error:  # ValueError for a pattern such as `**.csv`
        raise InputError(f"{path}: {getattr(error, 'strerror', error)}") from None
    if not files:
        raise InputError(f"{path}: {absence}. Paths are relative to the study file.")
    return [require_permitted(file) for file in files]


def one_file(path: str | Path, key: str = "") -> Path:
    """The file of a path that must stand for just one. `key` is where the study gives it."""
    first, *others = data_files(path)
    if others:
        taker = f", where `{key}` takes one" if key else ""
        raise InputError(f"{path} matches {len(others) + 1} files{taker}. Name one, such as {first.name}.")
    return first


def companions(file: Path) -> list[Path]:
    """The other half of a HAWC2 (.sel, .dat) or Bladed (.%NN, .$NN) pair, where it exists."""
    suffix = file.suffix
    others = {".sel": [".dat", ".DAT"], ".dat": [".sel", ".SEL"]}.get(suffix.lower(), [])
    if suffix[:2] in (".%", ".$"):
        others = [(".$" if suffix[1] == "%" else ".%") + suffix[2:]]
    return [require_permitted(other) for other in map(file.with_suffix, others) if other.is_file()]


def _matches(pattern: Path) -> list[Path]:
    # A folder such as `Site [north]` exists under that name, and is no pattern.
    folder = next(parent for parent in pattern.absolute().parents if parent.is_dir())
    rest = str(pattern.absolute().relative_to(folder))
    return list(folder.glob(rest)) if glob.has_magic(rest) else []


def is_litter(file: Path) -> bool:
    """What suppliers, editors, Office and file managers leave beside data."""
    return file.name.lower().startswith(
        (".", "~$", "readme", "licence", "license", "thumbs.db", "desktop.ini")
    )
