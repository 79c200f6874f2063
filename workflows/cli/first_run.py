"""The work that the first run of an installation would otherwise do."""

import compileall
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import BrokenExecutor
from pathlib import Path

from dask.system import CPU_COUNT
from numba.core import config
from rich import progress as bars
from rich.console import Console

import hazard
from hazard import InputError
from hazard.compiling.ahead import compiled, is_compiled, listed
from hazard.compiling.processors import Processor, baseline
from hazard.compiling.signatures import Signature
from workflows.engine.outline import outline_of
from workflows.errors import RunError

PACKAGES = (Path(hazard.__file__).parent, Path(__file__).parents[1])
# Each process holds over 200 MB, and with more of them the longest kernel sets the time.
_MOST_WORKERS = 8


def fill_caches() -> None:
    """Save the bytecode and the outline of each source file, and matplotlib's list of fonts."""
    import matplotlib.font_manager  # noqa: F401 - the first import makes the list

    for package in PACKAGES:
        compileall.compile_dir(package, quiet=2)
        for path in package.rglob("*.py"):
            outline_of(path)


def compile_kernels(workers: int | None, *, portable: bool) -> None:
    """Compile each listed signature that the cache lacks, and show the progress."""
    if config.DISABLE_JIT:
        raise InputError("NUMBA_DISABLE_JIT is set, so nothing can be compiled; unset it")
    console = Console(stderr=True, markup=False, highlight=False, soft_wrap=True)
    processor = _portable_processor() if portable else None
    signatures = [signature for package in PACKAGES for signature in listed(package)]
    due = [signature for signature in signatures if not is_compiled(signature, processor)]
    if not due:
        console.print(f"All {len(signatures)} kernels are compiled already.")
        return
    start = time.monotonic()
    outcomes = compiled(due, workers or min(CPU_COUNT, _MOST_WORKERS), processor)
    try:
        stale = [signature for signature, fits in _shown(outcomes, len(due), console) if not fits]
    except BrokenExecutor as error:
        raise RunError("a compiler was killed, perhaps for memory; try --workers 1") from error
    if stale:
        raise RunError(
            f"{_names(stale)} cannot be compiled with the listed arguments; "
            "after a change to a kernel, run `make signatures`"
        )
    if not all(is_compiled(signature, processor) for signature in due):
        raise RunError(
            "the compiled kernels could not be saved; "
            "set NUMBA_CACHE_DIR, here and in runs, to a folder that can be written"
        )
    console.print(f"Compiled {len(due)} of {len(signatures)} in {time.monotonic() - start:.0f} s.")


def _portable_processor() -> Processor:
    if common := baseline():
        return common.processor
    raise InputError("--portable knows only Linux's x86_64 and aarch64; leave it out")


def _shown(
    outcomes: Iterator[tuple[Signature, bool]], total: int, console: Console
) -> Iterator[tuple[Signature, bool]]:
    """Pass the outcomes on, with a bar on a terminal, or a line for each where there is none."""
    if console.is_terminal:
        columns = bars.BarColumn(bar_width=28), bars.MofNCompleteColumn(), bars.TimeElapsedColumn()
        with bars.Progress("Compiling kernels", *columns, console=console) as bar:
            yield from bar.track(outcomes, total)
        return
    for done, (signature, fits) in enumerate(outcomes, 1):
        console.print(f"Compiling kernels: {done}/{total} {_names([signature])}")
        yield signature, fits


def _names(signatures: Sequence[Signature]) -> str:
    return ", ".join(sorted({f"{each.module}.{each.name}" for each in signatures}))
