"""The `shelfquake` command."""

import atexit
import gc
import os
import signal
import sys

__all__ = ["main"]

# Python's 700 spends a tenth of a short run in searching the imported libraries for garbage.
_OBJECTS_BETWEEN_COLLECTIONS = 20_000


def main() -> None:
    """Run the command line. Exit 2 means bad input, and 1 a failed run or check."""
    # Dask supplies the parallelism, and one thread a task keeps sums in the same order.
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    signal.signal(signal.SIGTERM, _unwind)
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # spares a last walk over all that was imported
    from workflows.cli.app import execute

    sys.exit(execute(sys.argv[1:]))


def _unwind(number: int, frame: object) -> None:
    """End as Ctrl-C does, so that the lease is released and the run's cluster deleted."""
    signal.signal(number, lambda *_: None)  # a second signal must not cut that short
    raise SystemExit(128 + number)
