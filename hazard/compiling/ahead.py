"""Compiling the signatures that a package lists, before a run needs them."""

import multiprocessing
import os
import signal
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from pathlib import Path

from numba.core import config
from numba.core.errors import NumbaError

from hazard.compiling.processors import Processor
from hazard.compiling.signatures import Signature

LIST_NAME = "kernels.signatures"
# What a line can raise once its kernel has been renamed, moved or given other arguments.
_STALE_LINE_ERRORS = (AttributeError, ImportError, NameError, SyntaxError, TypeError, ValueError)


def listed(package: Path) -> list[Signature]:
    """The signatures in the list at a package's root."""
    lines = (package / LIST_NAME).read_text(encoding="utf-8").splitlines()
    return [Signature.parse(line) for line in lines if line and not line.startswith("#")]


def is_compiled(signature: Signature, processor: Processor | None = None) -> bool:
    """Whether the cache holds it: for that processor, or by default for this one's use."""
    try:
        return signature.kernel().cache.holds(signature.argument_types(), processor)
    except _STALE_LINE_ERRORS:
        return False


def compiled(
    signatures: Sequence[Signature], workers: int, processor: Processor | None = None
) -> Iterator[tuple[Signature, bool]]:
    """Compile in new processes, and yield each signature as it ends, with whether it fitted."""
    others = set(multiprocessing.active_children())
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(workers, context, _start_worker, (processor,)) as pool:
        try:
            futures = {pool.submit(_fits, each): each for each in _in_turns(signatures)}
            for future in as_completed(futures):
                yield futures[future], future.result()
        except BaseException:
            for worker in set(multiprocessing.active_children()) - others:
                worker.kill()
            raise


def _in_turns(signatures: Iterable[Signature]) -> list[Signature]:
    """One of each file in turn, so that two processes seldom compile a helper that they share."""
    turns: dict[Signature, int] = {}
    for signature in signatures:
        turns[signature] = sum(earlier.module == signature.module for earlier in turns)
    return sorted(turns, key=turns.__getitem__)


def _start_worker(processor: Processor | None) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent ends it, without a traceback
    if processor:
        os.environ.update(NUMBA_CPU_NAME=processor.name, NUMBA_CPU_FEATURES=processor.features)
        config.reload_config()


def _fits(signature: Signature) -> bool:
    """Compile a signature unless it is cached, and tell whether its kernel takes it."""
    try:
        signature.kernel().compile(signature.argument_types())
    except (NumbaError, *_STALE_LINE_ERRORS):
        return False
    return True
