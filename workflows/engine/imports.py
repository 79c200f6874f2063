"""Imports by one thread at a time.

Stages and tasks import their libraries when they first need them. If two threads enter a package
by different modules, Python breaks their deadlock by handing one of them a half-made module.
"""

import importlib
import threading
from functools import cache
from typing import Any

_PATIENCE_S = 30.0  # an import may itself wait for a thread that imports


@cache
def import_in_turns() -> None:
    """From now on, in this process. It costs nothing for a module that is imported already."""
    machinery = vars(importlib)["_bootstrap"]
    load, lock = machinery._find_and_load, threading.RLock()

    def load_in_turn(*arguments: Any) -> Any:
        has_turn = lock.acquire(timeout=_PATIENCE_S)
        try:
            return load(*arguments)
        finally:
            if has_turn:
                lock.release()

    machinery._find_and_load = load_in_turn
