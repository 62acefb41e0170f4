"""Listing, verifying and pruning the store. All are safe beside a running study."""

import re
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from .source import code_digest
from .store import DamagedEntry, Manifest, Store

# Files without a manifest, and data on its way to a worker, may be a running study's until this old.
_IN_FLIGHT_SECONDS = 24 * 3600
# A folder that was given as the store may hold the user's own `entries` and `arrays`.
_KEY = re.compile(r"[0-9a-f]{48,}")
_DRAFT = re.compile(rf"{_KEY.pattern}\.json\.[0-9a-f]{{12}}\.draft")
_GROUP = re.compile(rf"{_KEY.pattern}-[0-9a-f]{{12}}\.zarr")


@dataclass(frozen=True)
class Entry:
    key: str
    manifest: Manifest | None
    damage: str | None = None


@dataclass(frozen=True)
class Pruned:
    damaged: int
    outdated: int
    leftovers: int
    bytes: int


def entries(store: Store, verify: bool) -> Iterator[Entry]:
    """With `verify`, each entry's files are read and compared with their checksums."""
    for key in filter(_KEY.fullmatch, store.entry_keys()):
        manifest = None
        try:
            manifest = store.manifest(key)
            if manifest and verify:
                store.checked_files(manifest)
        except DamagedEntry as damage:
            # An entry that its run has just removed or replaced is not a damaged one.
            if manifest is None or _is_current(store, manifest):
                yield Entry(key, manifest, str(damage))
        else:
            if manifest:
                yield Entry(key, manifest)


def prune(store: Store, older_than_days: float | None = None) -> Pruned:
    """Remove what no run of this installation can use: damaged entries, other code's, and leftovers."""
    if not store.is_marked:
        return Pruned(0, 0, 0, 0)
    now, size_before = time.time(), _size(store)
    damaged = outdated = 0
    kept: set[str] = set()
    for entry in entries(store, verify=True):
        if entry.damage or entry.manifest is None:
            damaged += 1
        elif _is_outdated(entry.manifest, now, older_than_days):
            outdated += 1
        else:
            kept.add(entry.manifest.group)
            continue
        store.remove(entry.key)
    leftovers = _remove_leftovers(store, kept, now)
    return Pruned(damaged, outdated, leftovers, max(size_before - _size(store), 0))


def _is_current(store: Store, manifest: Manifest) -> bool:
    with suppress(DamagedEntry):
        current = store.manifest(manifest.key)
        return current is not None and current.group == manifest.group
    return True


def _is_outdated(manifest: Manifest, now: float, older_than_days: float | None) -> bool:
    age = now - manifest.created
    if not manifest.origin:
        return age > _IN_FLIGHT_SECONDS
    is_old = older_than_days is not None and age > older_than_days * 86400
    return is_old or manifest.origin["code"] != code_digest(manifest.origin["module"])


def _remove_leftovers(store: Store, kept: set[str], now: float) -> int:
    newest: dict[str, float] = {}
    for path, details in store.listing("arrays").items():
        group = path.rpartition("/arrays/")[2].split("/")[0]
        newest[group] = max(newest.get(group, 0), _modified(details, now))
    unused = (group for group in newest.keys() - kept if _GROUP.fullmatch(group))
    groups = [group for group in unused if now - newest[group] > _IN_FLIGHT_SECONDS]
    for group in groups:
        store.remove_group(group)
    drafts = [
        path
        for path, details in store.listing("entries").items()
        if _DRAFT.fullmatch(path.rpartition("/")[2]) and now - _modified(details, now) > _IN_FLIGHT_SECONDS
    ]
    with store.access("delete from"), suppress(FileNotFoundError):
        for path in drafts:
            store.fs.rm_file(path)
    return len(groups) + len(drafts)


def _modified(details: dict[str, Any], unknown: float) -> float:
    when = details.get("mtime") or details.get("LastModified") or details.get("last_modified")
    return when.timestamp() if isinstance(when, datetime) else when if isinstance(when, float) else unknown


def _size(store: Store) -> int:
    return sum(
        details.get("size") or 0
        for folder in ("entries", "arrays")
        for details in store.listing(folder).values()
    )
