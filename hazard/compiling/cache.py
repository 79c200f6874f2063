"""Where compiled kernels are kept: one file for each signature, named by all that went into it.

This takes the place of numba's cache, which cannot read a folder that it may not write, knows only
the very processor that compiled, and numbers its files through an index that two processes can
change at once, so that one signature gets the code of another.
"""

import hashlib
import logging
import os
import sys
import uuid
from contextlib import suppress
from functools import cache
from numbers import Number
from pathlib import Path
from types import FunctionType
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core import config
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult

from hazard.compiling import entries
from hazard.compiling.processors import Processor, baseline

_FORMAT = 1  # raise it when `entries` packs in another way
_HASH_DIGITS = 16

Types = tuple[numba.types.Type, ...]


class KernelCache(NullCache):
    """The entries of one kernel.

    They are read from the `__pycache__` beside its file, and from a spare folder: NUMBA_CACHE_DIR,
    or else the user's cache. They are written to the first, unless it is read-only or that variable
    is set. Code for the baseline serves every processor that can run it.
    """

    def __init__(self, function: FunctionType, options: dict[str, Any], context: Any) -> None:
        source = Path(function.__code__.co_filename)
        self._function, self._context = function, context
        self._options = {k: sorted(v) if isinstance(v, set) else v for k, v in options.items()}
        self._name = f"{function.__module__}.{function.__name__}"
        self.edition = _edition(source, source.stat().st_mtime_ns)
        self._beside_source = source.parent / "__pycache__"

    def holds(self, types: Types, processor: Processor | None = None) -> bool:
        """Whether a signature is compiled: for that processor, or by default for this one's use."""
        processors = [processor] if processor else self._runnable()
        return any(self._entry(types, each) for each in processors)

    def load_overload(self, sig: Types, target_context: Any) -> CompileResult | None:
        """numba asks this before it compiles."""
        for processor in self._runnable():
            if entry := self._entry(sig, processor):
                return entries.unpacked(entry, target_context)
        self._explain_unusable_baseline(sig)
        return None

    def save_overload(self, sig: Types, cres: CompileResult) -> None:
        """numba hands over what it has compiled. With nowhere to write, nothing is kept."""
        if cres.library.has_dynamic_globals:  # addresses that hold only in this process
            return
        name, entry = self._file_name(sig, self._host()), entries.packed(cres)
        for folder in [_spare_folder()] if config.CACHE_DIR else self._folders():
            with suppress(OSError):
                _write_whole(folder / name, entry)
                if folder == self._beside_source:
                    self._delete_other_editions()
                return

    def _host(self) -> Processor:
        """What numba compiles for: this machine, unless NUMBA_CPU_NAME names another."""
        _, name, features = self._context.codegen().magic_tuple()
        return Processor(name, features)

    def _runnable(self) -> list[Processor]:
        host, common = self._host(), baseline()
        return [host, common.processor] if common and not common.lacking_in(host) else [host]

    def _explain_unusable_baseline(self, types: Types) -> None:
        common = baseline()
        if not common or common.processor in self._runnable():
            return
        if self.holds(types, common.processor):
            _say_once(
                f"the kernels were compiled for {common.processor.name}, and this processor lacks "
                f"{', '.join(common.lacking_in(self._host()))}; they are compiled again as needed"
            )

    def _folders(self) -> list[Path]:
        return [self._beside_source, _spare_folder()]

    def _entry(self, types: Types, processor: Processor) -> bytes | None:
        name = self._file_name(types, processor)
        for folder in self._folders():
            with suppress(OSError):
                if entries.is_whole(entry := (folder / name).read_bytes()):
                    return entry
        return None

    def _file_name(self, types: Types, processor: Processor) -> str:
        names = self._function.__globals__.items()
        # Numbers are compiled in, and may have been imported from another file.
        numbers = sorted((name, value) for name, value in names if isinstance(value, Number))
        triple, _, _ = self._context.codegen().magic_tuple()
        made_from = (types, numbers, self._options, triple, processor, _compiler())
        return f"{self._name}.{self.edition}.{_hash(repr(made_from).encode())}.kernel"

    def _delete_other_editions(self) -> None:
        for path in self._beside_source.glob(f"{self._function.__module__}.*.kernel"):
            if self.edition not in path.name:
                path.unlink(missing_ok=True)


@cache
def _edition(source: Path, modified_ns: int) -> str:
    """The hash of a file's text. The date only tells a process that reloads it to read it again."""
    return _hash(source.read_bytes())


def _compiler() -> tuple[object, ...]:
    versions = (_FORMAT, numba.__version__, llvmlite.__version__, np.__version__)
    python = (sys.implementation.cache_tag, getattr(sys, "abiflags", ""))
    return *versions, *python, int(config.OPT), config.BOUNDSCHECK, config.USING_SVML


def _spare_folder() -> Path:
    users_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    return Path(config.CACHE_DIR or users_cache, "shelfquake")


def _write_whole(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(uuid.uuid4().hex)
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:_HASH_DIGITS]


@cache
def _say_once(message: str) -> None:
    logging.getLogger("shelfquake").warning(message)
