"""Outputs that many tasks write: each its own files and regions, and its piece of long files."""

import io
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import pandas as pd

from workflows.fingerprint import checksum, joined_checksum
from workflows.storage.csv import column_kinds, csv_pieces, csv_text, shared_kinds
from workflows.storage.folder import Folder
from workflows.storage.pieces import Piece
from workflows.storage.records import StageRecord
from workflows.storage.writer import Writer, table_path


class Share(NamedTuple):
    """What a task has written: a record of its whole objects, and its pieces by their file."""

    record: StageRecord
    pieces: dict[str, Piece]


class ShareWriter(Writer):
    """Given to a task of `Work.write`. The pieces of a file are joined in the order of the jobs."""

    def __init__(self, drafts: Folder, index: int) -> None:
        super().__init__(drafts, StageRecord(""))
        self._index = index
        self._appended: dict[str, list[bytes]] = defaultdict(list)

    def append_text(self, path: str, text: str) -> None:
        """Add to this task's piece of a file."""
        self._appended[path].append(text.encode())

    def append_rows(self, name: str, rows: pd.DataFrame) -> None:
        """Add to this task's piece of a table. Every task gives it the same columns."""
        opens = self._index == 0 and name not in self._record.tables
        _note_kinds(self._record, name, column_kinds(rows))
        self._appended[table_path(name)].extend(csv_pieces(rows, header=opens))

    def finish(self) -> Share:
        """Store the pieces."""
        pieces = {}
        for path in list(self._appended):
            content = b"".join(self._appended.pop(path))
            pieces[path] = _stored(self._drafts, f"{path}.{self._index}", content)
            self._expect_etag(path, io.BytesIO(content))  # which holds if this is the only piece
        return Share(self._record, pieces)


def enter(record: StageRecord, shares: Iterable[Share], drafts: Folder) -> dict[str, list[Piece]]:
    """Note the tasks' outputs in their stage's record, and give the pieces of each file."""
    pieces: dict[str, list[Piece]] = defaultdict(list)
    for index, share in enumerate(shares):
        record.files.update(share.record.files)
        record.etags.update(share.record.etags)
        for name, checksums in share.record.datasets.items():
            record.datasets.setdefault(name, {}).update(checksums)
        for name, kinds in share.record.tables.items():
            path = table_path(name)
            _note_kinds(record, name, kinds)
            if index and path in share.pieces and path not in pieces:  # the first had no rows
                heading = csv_text(pd.DataFrame(columns=list(kinds))).encode()
                pieces[path].append(_stored(drafts, f"{path}.heading", heading))
        for path, piece in share.pieces.items():
            pieces[path].append(piece)
    for path, of_file in pieces.items():
        if len(of_file) > 1:
            record.etags.pop(path, None)
        sizes = [piece.size for piece in of_file]
        record.files[path] = joined_checksum([piece.checksum for piece in of_file], sizes)
    return pieces


def _note_kinds(record: StageRecord, table: str, kinds: dict[str, str]) -> None:
    record.tables[table] = shared_kinds(record.tables.get(table, kinds), kinds)


def _stored(drafts: Folder, name: str, content: bytes) -> Piece:
    drafts.write(f"pieces/{name}", content)
    return Piece(f"pieces/{name}", len(content), checksum(content))
