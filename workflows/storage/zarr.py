"""A Zarr store for reading a `Folder`, which will not read a lost chunk as fill values."""

import asyncio
from collections.abc import AsyncIterator, Iterable

from zarr.abc.store import ByteRequest, OffsetByteRequest, RangeByteRequest, Store
from zarr.core.buffer import Buffer, BufferPrototype

from workflows.storage.folder import Folder


class CheckedStore(Store):
    """Holds exactly the keys of `checksums`, by which each read is checked."""

    supports_writes = False
    supports_deletes = False
    supports_listing = True

    def __init__(self, folder: Folder, checksums: dict[str, str]) -> None:
        super().__init__(read_only=True)
        self.folder = folder
        self.checksums = checksums

    def __eq__(self, other: object) -> bool:
        return isinstance(other, CheckedStore) and other.folder == self.folder

    async def get(
        self, key: str, prototype: BufferPrototype, byte_range: ByteRequest | None = None
    ) -> Buffer | None:
        if key not in self.checksums:
            return None
        content = await asyncio.to_thread(self.folder.read_checked, key, self.checksums[key])
        if isinstance(byte_range, RangeByteRequest):
            content = content[byte_range.start : byte_range.end]
        elif isinstance(byte_range, OffsetByteRequest):
            content = content[byte_range.offset :]
        elif byte_range is not None:
            content = content[-byte_range.suffix :]
        return prototype.buffer.from_bytes(content)

    async def get_partial_values(
        self, prototype: BufferPrototype, key_ranges: Iterable[tuple[str, ByteRequest | None]]
    ) -> list[Buffer | None]:
        return [await self.get(key, prototype, byte_range) for key, byte_range in key_ranges]

    async def exists(self, key: str) -> bool:
        return key in self.checksums

    async def set(self, key: str, value: Buffer) -> None:
        self._check_writable()

    async def delete(self, key: str) -> None:
        self._check_writable()

    async def list(self) -> AsyncIterator[str]:
        for key in sorted(self.checksums):
            yield key

    async def list_prefix(self, prefix: str) -> AsyncIterator[str]:
        for key in sorted(key for key in self.checksums if key.startswith(prefix)):
            yield key

    async def list_dir(self, prefix: str) -> AsyncIterator[str]:
        start = prefix.rstrip("/") + "/" if prefix else ""
        below = (key.removeprefix(start) for key in self.checksums if key.startswith(start))
        for name in sorted({key.partition("/")[0] for key in below}):
            yield name
