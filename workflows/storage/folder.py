"""A folder of objects on a disk or an object store, with whole writes and retries."""

import errno
import io
import json
import logging
import os
import re
import shutil
import tempfile
import time
import uuid
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self, TypeVar

import fsspec
from fsspec.implementations.local import LocalFileSystem

from hazard import InputError
from workflows.errors import DamagedError, RunError, SilentStoreError
from workflows.fingerprint import checksum_like

RETRY_DELAYS_S = (0.25, 0.5, 1, 2, 4, 8, 15, 30)
PATIENCE_S = 60.0
_TIMEOUT_S = 15.0  # s3fs gives a silent request so long; a longer try has been making headway
_REQUESTS_AT_ONCE = 8
_ONE_TRY = {"retries": {"total_max_attempts": 1}}  # botocore's retries would multiply ours
_LEAST_S3_PART, _MOST_S3_PARTS = 5 * 2**20, 10_000
_UNFINISHED = ".unfinished"
_PASSING_ON_DISK = frozenset({errno.EIO, errno.ESTALE, errno.EAGAIN, errno.ETIMEDOUT})
_FIXES = {
    errno.ENOSPC: "the disk is full; free some space",
    errno.EDQUOT: "the disk quota is used up; free some space",
}

Result = TypeVar("Result")
log = logging.getLogger("shelfquake")


@dataclass(frozen=True)
class Folder:
    """A place for objects. It is only its URL, so it can be sent to workers.

    A reader sees an object whole or not at all. Names may hold slashes.
    """

    url: str

    @classmethod
    def at(cls, location: str | Path) -> "Folder":
        """The folder at a user's path or fsspec URL."""
        text = str(location).removeprefix("file://")
        if not is_url(text):
            return cls(Path(text).expanduser().resolve().as_posix())
        protocol = text.partition("://")[0]
        if re.match(r"[^/]*//[^?]*:[^?]*@|.*\?", text):
            raise InputError(
                f"a {protocol}:// address holds credentials or a query, which would be logged; "
                "set AWS_ACCESS_KEY_ID, AWS_SECRET_ACCESS_KEY and AWS_ENDPOINT_URL instead"
            )
        try:
            fsspec.get_filesystem_class(protocol)
        except (ValueError, ImportError) as error:
            raise InputError(f"{text}: {error}; use a path or an s3:// address") from None
        return cls(text.rstrip("/"))

    @classmethod
    def holding(cls, location: str | Path) -> tuple["Folder", str]:
        """The folder that holds a file, and the file's name in it."""
        parent, _, name = cls.at(location).url.rpartition("/")
        return cls(parent), name

    def __truediv__(self, name: str) -> Self:
        return replace(self, url=f"{self.url}/{name}")

    def __str__(self) -> str:
        return self.url

    @property
    def is_local(self) -> bool:
        """Whether this is a path of the machine's own file system."""
        return not is_url(self.url)

    @property
    def filesystem(self) -> Any:
        """The fsspec file system. S3 takes its endpoint and credentials from the environment."""
        if self.is_local:
            return LocalFileSystem()
        protocol = self.url.partition("://")[0]
        if protocol != "s3":
            return fsspec.filesystem(protocol, use_listings_cache=False)
        s3 = fsspec.filesystem(protocol, use_listings_cache=False, config_kwargs=_ONE_TRY)
        s3.retries = 1  # as would s3fs's own
        return s3

    def read(self, name: str, start: int | None = None, end: int | None = None) -> bytes:
        """An object, or a range of its bytes. Raises FileNotFoundError if it is not there."""
        return self._retried(
            name, lambda path: self.filesystem.cat_file(path, start=start, end=end)
        )

    def read_checked(self, name: str, expected_checksum: str) -> bytes:
        """An object, provided that it is the one that was written."""
        try:
            content = self.read(name)
        except FileNotFoundError:
            raise DamagedError(f"{self / name} is missing") from None
        if checksum_like(io.BytesIO(content), expected_checksum) != expected_checksum:
            raise DamagedError(f"{self / name} is not as it was written")
        return content

    def read_json(self, name: str) -> Any:
        """A JSON object's content, or None if it is not there."""
        try:
            return json.loads(self.read(name))
        except FileNotFoundError:
            return None
        except ValueError:
            raise DamagedError(f"{self / name} is damaged") from None

    def write(self, name: str, content: bytes | memoryview) -> None:
        """Create or replace an object."""
        if self.is_local:
            self._replace(name, lambda draft: draft.write_bytes(content))
        else:
            self._retried(name, lambda path: self.filesystem.pipe_file(path, bytes(content)))

    def write_json(self, name: str, content: object) -> None:
        """Create or replace a JSON object."""
        self.write(name, json.dumps(content, indent=1, ensure_ascii=False).encode())

    def create(self, name: str, content: bytes) -> bool:
        """Write an object unless it exists, and say whether it was written."""

        def exclusively(path: str) -> None:
            if self.is_local:
                Path(path).parent.mkdir(parents=True, exist_ok=True)
            try:
                self.filesystem.pipe_file(path, content, mode="create")
            except OSError as error:
                if "PreconditionFailed" in str(error.__cause__):  # S3's 412: another was first
                    raise FileExistsError(path) from error
                raise

        if self.exists(name):  # not every object store honours a conditional write
            return False
        with suppress(FileExistsError):
            self._retried(name, exclusively)
            return True
        return False

    def upload(self, name: str, source: Path) -> None:
        """Copy a local file in, without holding it in memory."""
        if self.is_local:
            self._replace(name, lambda draft: shutil.copyfile(source, draft))
        else:
            self._retried(name, lambda path: self.filesystem.put_file(str(source), path))

    def write_at(self, name: str, offset: int, content: bytes) -> None:
        """Write into a draft on a disk. Nobody may read it before all of it is written."""

        def in_place(path: str) -> None:
            with Path(path).open("r+b") as file:
                file.seek(offset)
                file.write(content)

        self._retried(name, in_place)

    def join(self, name: str, sizes: Mapping[str, int]) -> None:
        """Make an object of others, end to end. S3 does that by itself if they are large enough."""

        def concatenate(draft: Path) -> None:
            with draft.open("wb") as whole, ThreadPoolExecutor(_REQUESTS_AT_ONCE) as threads:
                whole.writelines((map if self.is_local else threads.map)(self.read, sizes))

        are_large = all(size >= _LEAST_S3_PART for size in list(sizes.values())[:-1])
        if self.is_local:
            self._replace(name, concatenate)
        elif self.url.startswith("s3://") and are_large and 1 < len(sizes) <= _MOST_S3_PARTS:
            pieces = [f"{self.url}/{piece}".removeprefix("s3://") for piece in sizes]
            self._retried(name, lambda path: self.filesystem.merge(path, pieces))
        else:
            with tempfile.TemporaryDirectory(prefix="shelfquake-") as scratch:
                concatenate(Path(scratch, "whole"))
                self.upload(name, Path(scratch, "whole"))

    def move(self, name: str, target: "Folder") -> None:
        """Move an object to the same name in another folder of the same store."""
        destination = f"{target.url}/{name}"

        def on_disk(path: str) -> None:
            Path(path).stat()  # so that no folder is made for what is missing
            Path(destination).parent.mkdir(parents=True, exist_ok=True)
            shutil.move(path, destination)

        if self.is_local:
            self._retried(name, on_disk)
        else:
            self._retried(name, lambda path: self.filesystem.cp_file(path, destination))
            Folder(self.url).remove(name)

    def duplicate(self, name: str, target: "Folder") -> None:
        """Copy an object to the same name in another folder of the same store, unless it is there.

        A disk stores it once if it can, which is safe as no object is ever changed in place.
        """
        destination = f"{target.url}/{name}"

        def on_disk(path: str) -> None:
            Path(destination).parent.mkdir(parents=True, exist_ok=True)
            try:
                os.link(path, destination)
            except OSError:
                target.upload(name, Path(path))

        def in_store(path: str) -> None:
            self.filesystem.cp_file(path, destination)

        if not target.exists(name):
            self._retried(name, on_disk if self.is_local else in_store)

    def download(self, name: str, target: Path) -> None:
        """Copy an object out, without holding it in memory."""
        self._retried(name, lambda path: self.filesystem.get_file(path, str(target)))

    @contextmanager
    def local_copy(self, name: str) -> Iterator[Path]:
        """An object as a local file, for readers that need one."""
        if self.is_local:
            yield Path(self.url, name)
            return
        with tempfile.TemporaryDirectory(prefix="shelfquake-") as scratch:
            copy = Path(scratch, Path(name).name)
            self.download(name, copy)
            yield copy

    def exists(self, name: str) -> bool:
        """Whether there is an object or folder of this name."""
        return bool(self.detail(name))

    def detail(self, name: str) -> dict[str, Any]:
        """fsspec's description of an object or folder. It is empty if there is none."""
        try:
            return self._retried(name, self.filesystem.info)
        except FileNotFoundError:
            return {}

    def details(self) -> dict[str, dict[str, Any]]:
        """fsspec's description of every object at any depth, by name, in order."""
        found = self._retried("", lambda path: self.filesystem.find(path, detail=True))
        prefix = self.filesystem._strip_protocol(self.url).rstrip("/") + "/"
        return {
            path.removeprefix(prefix): found[path]
            for path in sorted(found)
            if path.startswith(prefix) and not path.endswith((_UNFINISHED, "/"))
        }

    def names(self) -> list[str]:
        """The name of every object at any depth, in order."""
        return list(self.details())

    def remove(self, name: str) -> None:
        """Delete an object, if it is there."""
        with suppress(FileNotFoundError):
            self._retried(name, self.filesystem.rm_file)

    def clear(self) -> None:
        """Delete the folder and all that it holds."""
        if self.is_local:
            shutil.rmtree(self.url, ignore_errors=True)
        for_each(self.names(), self.remove, self)

    def prune(self) -> None:
        """Delete the folder if it is on a disk, and empty."""
        if self.is_local:
            with suppress(OSError):
                Path(self.url).rmdir()

    def sweep(self, pattern: str = "*") -> None:
        """Delete what a killed writer left half written on a disk, under matching names."""
        if self.is_local:
            for draft in Path(self.url).glob(pattern + _UNFINISHED):
                draft.unlink(missing_ok=True)

    def _replace(self, name: str, fill: Callable[[Path], object]) -> None:
        def through_a_draft(path: str) -> None:
            draft = Path(f"{path}.{uuid.uuid4().hex[:8]}{_UNFINISHED}")
            draft.parent.mkdir(parents=True, exist_ok=True)
            try:
                fill(draft)
                draft.replace(path)
            finally:
                draft.unlink(missing_ok=True)

        self._retried(name, through_a_draft)

    def _retried(self, name: str, action: Callable[[str], Result]) -> Result:
        path = f"{self.url}/{name}" if name else self.url
        delays_s, waited_s = iter(RETRY_DELAYS_S), 0.0
        while True:
            start = time.monotonic()
            try:
                return action(path)
            except (FileNotFoundError, FileExistsError):
                raise
            except Exception as error:  # each file system has its own family of errors
                if not self._may_pass(error):
                    raise RunError(f"cannot use {path}: {_cause(error)}") from error
                waited_s += min(time.monotonic() - start, _TIMEOUT_S)
                delay_s = next(delays_s, None)
                if delay_s is None or waited_s >= PATIENCE_S:
                    raise SilentStoreError(f"cannot use {path}: {_cause(error)}") from error
                log.warning(
                    "%s: %s; trying again in %g s, for up to %g s in all",
                    path,
                    _cause(error),
                    delay_s,
                    PATIENCE_S,
                )
                time.sleep(delay_s)
                waited_s += delay_s

    def _may_pass(self, error: Exception) -> bool:
        if self.is_local:
            return isinstance(error, OSError) and error.errno in _PASSING_ON_DISK
        lasting = isinstance(error, PermissionError | ValueError | TypeError)
        return not lasting and "Credentials" not in type(error).__name__


def for_each(names: Iterable[str], action: Callable[[str], object], folder: Folder) -> None:
    """Act on many objects of a folder: on an object store, several at a time."""
    if folder.is_local:
        for name in names:
            action(name)
    else:
        with ThreadPoolExecutor(_REQUESTS_AT_ONCE) as threads:
            list(threads.map(action, names))  # a failure cancels what has not begun


def is_url(location: str) -> bool:
    """Whether a location names its protocol, as s3://bucket/key does."""
    return re.match(r"[a-z][a-z0-9+]+://", location) is not None


def _cause(error: Exception) -> str:
    text = _FIXES.get(getattr(error, "errno", None) or 0, str(error) or type(error).__name__)
    for variable in ("AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY", "AWS_SESSION_TOKEN"):
        if secret := os.environ.get(variable):
            text = text.replace(secret, f"${variable}")
    return re.sub(r"//[^/\s]*@", "//", text)
