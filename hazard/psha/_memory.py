"""What the blocks of a map share, kept between them: ruptures, and tables of their hazard.

A kept value follows from its key alone. So a result is the same whatever is remembered.
"""

import random
import weakref
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, is_dataclass
from threading import Lock
from typing import Any, TypeVar

from hazard._cautions import Caution, collected_cautions, repeat

Value = TypeVar("Value")

# For all maps of a process. It holds the tables about a block of Australia's national model.
_LIMIT_BYTES = 600_000_000
_ENTRY_BYTES = 2000  # beside its arrays


@dataclass(frozen=True, eq=False)
class Same:
    """A part of a key that stands for this very object, which may be slow to hash."""

    thing: object

    def __hash__(self) -> int:
        return id(self.thing)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Same) and other.thing is self.thing


class Memory:
    """The memory of a calculation that has a single block, and so keeps nothing."""

    def kept(self, key: Hashable, make: Callable[[], Value]) -> Value:
        """What `make` returns, which nobody may change. Its cautions are given every time."""
        return make()


NO_MEMORY = Memory()


@dataclass
class _Entry:
    making: Lock = field(default_factory=Lock)
    value: Any = None
    cautions: list[Caution] | None = None  # None until the value is made


class _MapMemory(Memory):
    def __init__(self) -> None:
        self.nbytes = 0
        self._entries: dict[Hashable, _Entry] = {}
        self._sizes: list[tuple[Hashable, int]] = []
        self._random = random.Random(0)

    def kept(self, key: Hashable, make: Callable[[], Value]) -> Value:
        with _bookkeeping:
            entry = self._entries.get(key) or self._entries.setdefault(key, _Entry())
        with entry.making:  # a second thread waits, for it would only make the same
            if entry.cautions is None:
                with collected_cautions() as cautions:
                    entry.value = make()
                entry.cautions = cautions
                self._count(key, _ENTRY_BYTES + _array_bytes(entry.value))
        repeat(entry.cautions)
        value: Value = entry.value
        return value

    def _count(self, key: Hashable, nbytes: int) -> None:
        with _bookkeeping:
            self._sizes.append((key, nbytes))
            self.nbytes += nbytes
            memories = [self, *(each for each in _memories.copy().values() if each is not self)]
            while sum(memory.nbytes for memory in memories) > _LIMIT_BYTES:
                max(memories, key=lambda memory: memory.nbytes)._forget_one()

    def _forget_one(self) -> None:
        """Any one. Each block asks in the same order, so the oldest is the next to be needed."""
        key, nbytes = self._sizes.pop(self._random.randrange(len(self._sizes)))
        del self._entries[key]
        self.nbytes -= nbytes


_memories: dict[int, _MapMemory] = {}
_bookkeeping = Lock()


def memory_of(calculation: object) -> Memory:
    """The memory of this very object, which ends with it. No kept value may refer to the object."""
    with _bookkeeping:
        if id(calculation) not in _memories:
            _memories[id(calculation)] = _MapMemory()
            weakref.finalize(calculation, _memories.pop, id(calculation))
        return _memories[id(calculation)]


def _array_bytes(value: object) -> int:
    """The size of the arrays in sequences and dataclasses."""
    if isinstance(value, tuple | list):
        return sum(map(_array_bytes, value))
    if is_dataclass(value):
        return sum(map(_array_bytes, vars(value).values()))
    return getattr(value, "nbytes", 0)
