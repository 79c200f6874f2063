"""How a method says that it was used outside its valid range."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar


class MethodWarning(UserWarning):
    """A result was computed, but its method does not vouch for it."""


# `warnings.catch_warnings` is shared by all threads, and tasks run side by side in threads.
_collected: ContextVar[list[str] | None] = ContextVar("cautions", default=None)


def caution(message: str) -> None:
    """Tell the user of a limit: in the log and report of a run, otherwise as a warning."""
    collected = _collected.get()
    if collected is None:
        warnings.warn(message, MethodWarning, stacklevel=3)
    elif message not in collected:
        collected.append(message)


@contextmanager
def collected_cautions() -> Iterator[list[str]]:
    """Gather this thread's cautions in a list, each once, in place of warning.

    >>> with collected_cautions() as cautions:
    ...     caution("M 9 is beyond the model")
    >>> cautions
    ['M 9 is beyond the model']
    """
    cautions: list[str] = []
    token = _collected.set(cautions)
    try:
        yield cautions
    finally:
        _collected.reset(token)
