"""Writing a stage's outputs as drafts, and noting each in its record."""

import hashlib
import io
import tempfile
from collections.abc import Iterable
from itertools import chain
from pathlib import Path

import pandas as pd

from workflows.fingerprint import checksum, file_checksum
from workflows.storage.csv import column_kinds, csv_pieces
from workflows.storage.datasets import METADATA, Dataset, group_metadata
from workflows.storage.folder import Folder, for_each
from workflows.storage.records import DATASETS, StageRecord
from workflows.storage.regions import Region


class Writer:
    """The outputs of one stage, or those of them that one task writes."""

    def __init__(self, drafts: Folder, record: StageRecord) -> None:
        self._drafts = drafts
        self._record = record

    def write_file(self, path: str, content: bytes | str) -> None:
        """Store a file under a path such as ``motions/001_h1.AT2``."""
        data = content.encode() if isinstance(content, str) else content
        self._drafts.write(path, data)
        self._record.files[path] = checksum(data)
        self._expect_etag(path, io.BytesIO(data))

    def write_pieces(self, path: str, pieces: Iterable[bytes | str]) -> None:
        """Store a file that is too long to hold in memory."""
        with tempfile.TemporaryDirectory(prefix="shelfquake-") as scratch:
            draft = Path(scratch, "draft")
            with draft.open("wb") as file:
                file.writelines(each.encode() if isinstance(each, str) else each for each in pieces)
            self._drafts.upload(path, draft)
            self._record.files[path] = file_checksum(draft)
            with draft.open("rb") as written:
                self._expect_etag(path, written)

    def write_table(self, name: str, table: pd.DataFrame | Iterable[pd.DataFrame]) -> None:
        """Store ``tables/NAME.csv``. A long table may come as one or more blocks of rows."""
        blocks = iter([table] if isinstance(table, pd.DataFrame) else table)
        first = next(blocks)
        later = chain.from_iterable(csv_pieces(block, header=False) for block in blocks)
        self.write_pieces(table_path(name), chain(csv_pieces(first), later))
        self._record.tables[name] = column_kinds(first)

    def write_dataset(self, name: str, dataset: Dataset, region: Region | None = None) -> None:
        """Store the group NAME of ``results.zarr``, or the `region` of it that a dataset holds.

        A name may hold a slash, but no dataset may lie inside another.
        """
        if region is None or region.start == 0:
            for parent in Path(name).parents:
                self.write_file((DATASETS / parent / METADATA).as_posix(), group_metadata({}))
        folder, objects = self._drafts / DATASETS / name, dataset.objects(region)
        for_each(objects, lambda key: folder.write(key, objects[key]), folder)
        checksums = {key: checksum(objects[key]) for key in sorted(objects)}
        self._record.datasets.setdefault(name, {}).update(checksums)
        for key, content in objects.items():
            self._expect_etag(f"{DATASETS}/{name}/{key}", io.BytesIO(content))

    def _expect_etag(self, path: str, content: io.BufferedIOBase) -> None:
        """S3 gives the MD5 of an object that it got in one request, unless it encrypts by a key."""
        if not self._drafts.is_local:
            md5 = hashlib.file_digest(content, lambda: hashlib.md5(usedforsecurity=False))
            self._record.etags[path] = md5.hexdigest()


def table_path(name: str) -> str:
    """Where a table lies in the store."""
    return f"tables/{name}.csv"
