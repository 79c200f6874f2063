"""Putting a stage's outputs in place, checking them, and taking them away again."""

import logging
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import PurePosixPath

from workflows.errors import DamagedError
from workflows.fingerprint import checksum_like
from workflows.storage.fence import FencedFolder
from workflows.storage.folder import Folder, for_each
from workflows.storage.records import DATASETS, RECORDS, StageRecord

RETIRED = "retired"
_INTERNAL = ("run/", f"{DATASETS}/")  # nobody edits these by hand
_FEW_FILES = 3  # are asked after one by one, since their folder may hold many others

log = logging.getLogger("shelfquake")


def publish(store: FencedFolder, record: StageRecord, move: Callable[[], None]) -> None:
    """Have a finished stage's drafts moved into place.

    Its record names them first, so that the next run can withdraw those that a kill leaves.
    """
    for path in _occupied(store, record.files):
        _keep_aside(store, path, record.files[path], f"is in the way of a result of {record.name}")
    record.save(store / RECORDS)
    for name in record.datasets:
        (store / DATASETS / name).clear()  # of what a lost record no longer names
    move()
    record.state = "done"
    record.save(store / RECORDS)


def move_drafts(checksums: Mapping[str, str], drafts: Folder, store: FencedFolder) -> None:
    """Move some drafts into place. As a task it may run twice, and then finds them there."""
    try:
        store.fence.publish(drafts, checksums, store)
    except DamagedError:
        left = [
            path for path, own in checksums.items() if _stored_checksum(store, path, own) != own
        ]
        store.fence.publish(drafts, left, store)


def outputs_intact(store: Folder, record: StageRecord) -> bool:
    """Whether all that a stage wrote is still there, unchanged.

    An object store's ETag counts only for bytes that were seen to be right: as they were written,
    or as they are read here. The record then keeps it, to spare the next run that download.
    """
    etags = _etags(store, record)
    for path, expected in _unvouched(record, etags).items():
        if _stored_checksum(store, path, expected) != expected:
            log.warning("%s is missing or changed, so %s runs again", path, record.name)
            return False
    if etags and etags != record.etags:
        record.etags = etags
        record.save(store / RECORDS)
    return True


def withdraw(store: Folder, record: StageRecord, others: Iterable[StageRecord]) -> None:
    """Delete what a stage wrote earlier. A file that someone has edited is kept aside."""
    paths = _own_paths(record, others)
    files = replace(record, datasets={})
    doubtful = _unvouched(files, _etags(store, files)).keys()

    def keep_if_edited(path: str) -> None:
        _keep_aside(store, path, record.files[path], "was changed after the run")

    for_each(_occupied(store, paths & doubtful), keep_if_edited, store)
    for_each(paths, store.remove, store)
    _forget(store, record, paths)


def retire(store: Folder, record: StageRecord, others: Iterable[StageRecord]) -> str:
    """Move a stage's outputs and its record aside, and return the path that they now have."""
    place = f"{RETIRED}/{record.name}-{record.key[:8]}"
    paths = _own_paths(record, others)

    def move(path: str) -> None:
        with suppress(FileNotFoundError):  # as after a kill in the middle of this
            store.move(path, store / place)

    for_each(paths, move, store)
    record.save(store / place)
    _forget(store, record, paths)
    return place


def overwrites(record: StageRecord, other: StageRecord) -> bool:
    """Whether two stages have an output of one name. The groups above datasets are shared."""
    files = record.files.keys() & other.files.keys()
    shared = {path for path in files if path.startswith(DATASETS)}
    return bool(files - shared or record.datasets.keys() & other.datasets.keys())


def _occupied(store: Folder, paths: Iterable[str]) -> list[str]:
    """Those of some paths at which a user may have put a file, and where there is one."""
    visible = {path for path in paths if not path.startswith(_INTERNAL)}
    folders = {path.rpartition("/")[0] for path in visible} - {""}
    found = {f"{folder}/{name}" for folder in folders for name in (store / folder).names()}
    found.update(path for path in visible if "/" not in path and store.exists(path))
    return sorted(visible & found)


def _keep_aside(store: Folder, path: str, expected: str, what: str) -> None:
    """Copy a file to edited/, unless it has the checksum of the stage's own."""
    if (found := _stored_checksum(store, path, expected)) not in (None, expected):
        name = PurePosixPath(path.removeprefix("tables/"))
        aside = f"edited/{name.with_stem(f'{name.stem}-{str(found)[:8]}')}"
        with store.local_copy(path) as copy:
            store.upload(aside, copy)
        log.warning("%s %s; that version is kept as %s", path, what, aside)


def _own_paths(record: StageRecord, others: Iterable[StageRecord]) -> set[str]:
    shared = (other.checksums() for other in others if other.name != record.name)
    return set(record.checksums()).difference(*shared)


def _forget(store: Folder, record: StageRecord, paths: set[str]) -> None:
    (store / RECORDS).remove(f"{record.name}.json")
    parents = {parent for path in paths for parent in PurePosixPath(path).parents[:-1]}
    for parent in sorted(parents, reverse=True):
        (store / str(parent)).prune()


def _unvouched(record: StageRecord, etags: Mapping[str, str]) -> dict[str, str]:
    """The checksums of the outputs that have to be read, for lack of the store's word on them."""
    return {
        path: expected
        for path, expected in record.checksums().items()
        if path not in etags or etags[path] != record.etags.get(path)
    }


def _etags(store: Folder, record: StageRecord) -> dict[str, str]:
    """An object store's own hashes of a stage's outputs. A disk keeps none."""
    if store.is_local:
        return {}
    files_in = Counter(path.rpartition("/")[0] for path in record.files)
    listed = [folder for folder, count in files_in.items() if count > _FEW_FILES and folder]
    details = {
        f"{folder}/{name}": detail
        for folder in (*listed, *(f"{DATASETS}/{name}" for name in record.datasets))
        for name, detail in (store / folder).details().items()
    }
    found = {path: details.get(path) or store.detail(path) for path in record.checksums()}
    return {path: detail["ETag"].strip('"') for path, detail in found.items() if "ETag" in detail}


def _stored_checksum(store: Folder, path: str, like: str) -> str | None:
    try:
        with store.local_copy(path) as copy, copy.open("rb") as file:
            return checksum_like(file, like)
    except FileNotFoundError:
        return None
