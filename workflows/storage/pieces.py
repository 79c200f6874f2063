"""Making one file of the pieces that tasks have written. Each step is a task, and may run twice."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import accumulate
from typing import NamedTuple

from workflows.errors import DamagedError
from workflows.storage.folder import Folder, for_each

# Whole pages and stripes of any file system: machines that wrote in one page would lose bytes.
SPAN_BYTES = 32 * 2**20


class Piece(NamedTuple):
    """One task's bytes of a file, as a draft of their own."""

    name: str
    size: int
    checksum: str


class Span(NamedTuple):
    """Some bytes of a file, from `start` on: each a piece's name and a range of it."""

    path: str
    start: int
    sources: list[tuple[str, int, int]]


def join(file: tuple[str, Sequence[Piece]], drafts: Folder) -> None:
    """Make a file of its pieces, and delete them. A second run of this finds the file there."""
    path, pieces = file
    sizes = {piece.name: piece.size for piece in pieces}
    with suppress(FileNotFoundError):
        drafts.join(path, sizes)
    if drafts.detail(path).get("size") != sum(sizes.values()):
        raise DamagedError(f"a piece of {drafts / path} is missing or cut short")
    remove(pieces, drafts)


def is_joined_in_spans(pieces: Sequence[Piece], drafts: Folder) -> bool:
    """Whether a file is worth many tasks. An object store joins a long one by itself."""
    return drafts.is_local and sum(piece.size for piece in pieces) > 2 * SPAN_BYTES


def spans(path: str, pieces: Sequence[Piece]) -> Iterator[Span]:
    """The jobs of `fill`."""
    *offsets, size = accumulate((piece.size for piece in pieces), initial=0)
    for start in range(0, size, SPAN_BYTES):
        ranges = (
            (piece.name, max(start - offset, 0), min(start + SPAN_BYTES - offset, piece.size))
            for piece, offset in zip(pieces, offsets, strict=True)
        )
        yield Span(path, start, [(name, first, end) for name, first, end in ranges if first < end])


def fill(span: Span, drafts: Folder) -> None:
    """Copy a span into its file, which exists."""
    offset = span.start
    for name, first, end in span.sources:
        with suppress(FileNotFoundError):
            if len(content := drafts.read(name, first, end)) == end - first:
                drafts.write_at(span.path, offset, content)
                offset += len(content)
                continue
        raise DamagedError(f"a piece of {drafts / span.path} is missing or cut short")


def remove(pieces: Iterable[Piece], drafts: Folder) -> None:
    """Delete pieces whose file is whole."""
    for_each((piece.name for piece in pieces), drafts.remove, drafts)
