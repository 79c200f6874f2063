"""Hashes of values, the same in every process, by which finished work is recognised."""

import dataclasses
import hashlib
import io
from collections.abc import Callable, Mapping, Sequence
from datetime import date, timedelta
from enum import Enum
from fractions import Fraction
from pathlib import Path
from types import MethodType
from typing import Any

import numpy as np
from pydantic import BaseModel

_SIMPLE = (type(None), bool, int, float, complex, str, date, timedelta, Fraction, range, slice)
_PLAIN = {type(None), bool, int, float, str}


def checksum(content: bytes | memoryview) -> str:
    """The hash of some bytes."""
    return hashlib.sha256(content).hexdigest()[:32]


def file_state(path: Path) -> list[int]:
    """What changes whenever a file does, even if it is replaced under its old size and date."""
    state = path.stat()
    return [state.st_size, state.st_mtime_ns, state.st_ctime_ns]


def file_checksum(path: Path) -> str:
    """The `checksum` of a file's content."""
    with path.open("rb") as file:
        return _streamed_checksum(file)


def joined_checksum(checksums: Sequence[str], sizes: Sequence[int]) -> str:
    """That of some pieces end to end, which takes no reading of them.

    It is the hash of their checksums, and then the size of each but the last.
    """
    digest = checksum("".join(checksums).encode()) if len(checksums) > 1 else checksums[0]
    return " ".join([digest, *map(str, sizes[:-1])])


def checksum_like(file: io.BufferedIOBase, other: str) -> str:
    """The checksum of a file, taken in the same pieces as another."""
    sizes = [int(size) for size in other.split()[1:]]
    if not sizes:
        return _streamed_checksum(file)
    return joined_checksum([checksum(file.read(size)) for size in (*sizes, -1)], [*sizes, 0])


def _streamed_checksum(file: io.BufferedIOBase) -> str:
    """That of a whole file, which may be too large for memory."""
    return hashlib.file_digest(file, "sha256").hexdigest()[:32]


def fingerprint(*values: object) -> str:
    """The hash of plain values, arrays, dataclasses, settings and containers of these.

    A `Path` counts by its name and content. A dataclass field with ``compare=False`` does not
    count, and an object with ``__fingerprint__`` counts by what that returns.

    >>> fingerprint({"a": 1, "b": np.ones(2)}) == fingerprint({"b": np.ones(2), "a": 1})
    True
    """
    return fingerprint_and_code(*values)[0]


def fingerprint_and_code(*values: object) -> tuple[str, set[str]]:
    """The `fingerprint`, and the classes and functions that were met, each as "module:name".

    An object that runs other code than its class's names that in ``__code_names__``.
    """
    digest = hashlib.sha256()
    met: set[Any] = set()
    _feed(digest.update, values, met)
    return digest.hexdigest()[:32], {code if type(code) is str else code_name(code) for code in met}


def code_name(code: Any) -> str:
    """Where a class or a function is defined.

    >>> code_name(Fraction.limit_denominator)
    'fractions:Fraction'
    """
    return f"{code.__module__}:{code.__qualname__.partition('.')[0]}"


def _feed(update: Callable[[Any], None], value: Any, met: set[Any]) -> None:
    met.add(type(value))
    if type(value) is tuple and value and (kinds := set(map(type, value))) <= _PLAIN:
        met.update(kinds)  # the same bytes as below, at once: a source model is mostly these
        update(f"[{','.join(map(repr, value))},]".encode())
        return
    if isinstance(value, np.generic) and value.dtype.kind not in "mM":
        value = value.item()
    if isinstance(value, _SIMPLE):
        update(f"{value!r},".encode())
    elif isinstance(value, bytes):
        update(b"bytes%d:%b" % (len(value), value))
    elif isinstance(value, np.ndarray | np.generic) and value.dtype.kind not in "OT":
        update(f"array{value.dtype.descr}{value.shape}".encode())
        update(np.ascontiguousarray(value).reshape(-1).view(np.uint8))
    elif isinstance(value, list | tuple):
        update(b"[")
        for item in value:
            _feed(update, item, met)
        update(b"]")
    else:
        _feed(update, _content(value, met), met)


def _content(value: Any, met: set[Any]) -> object:
    """What identifies a compound value, in simpler terms."""
    kind = type(value).__name__
    if isinstance(value, MethodType):
        return value.__func__, value.__self__
    if isinstance(value, type) or hasattr(value, "__code__"):
        if "<" in value.__qualname__:
            raise TypeError(
                f"{value.__qualname__} has no fingerprint, because the values that it encloses "
                "are hidden: define it at the top of a module, and pass them as arguments"
            )
        met.add(value)
        return value.__module__, value.__qualname__
    met.update(getattr(value, "__code_names__", ()))
    if hasattr(value, "__fingerprint__"):
        return kind, value.__fingerprint__()
    if dataclasses.is_dataclass(value):
        fields = [field.name for field in dataclasses.fields(value) if field.compare]
        return kind, [(name, getattr(value, name)) for name in fields]
    if isinstance(value, BaseModel | Enum):
        return kind, value.name if isinstance(value, Enum) else list(value)
    if isinstance(value, Mapping):
        return "mapping", sorted(value.items(), key=lambda item: repr(item[0]))
    if isinstance(value, set | frozenset):
        members = [fingerprint_and_code(member) for member in value]
        met.update(*(names for _, names in members))
        return "set", sorted(digest for digest, _ in members)
    if isinstance(value, np.ndarray):
        return value.tolist()
    if isinstance(value, Path):
        return value.name, file_checksum(value)
    if kind == "DataFrame":
        return [(name, column.to_numpy()) for name, column in value.items()]
    raise TypeError(f"a {kind} has no fingerprint: make it a dataclass or give it __fingerprint__")
