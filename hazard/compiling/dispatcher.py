"""What a function becomes under `@kernel`."""

import os
from pathlib import Path
from types import FunctionType
from typing import Any

from numba.core.registry import CPUDispatcher

from hazard.compiling.cache import KernelCache
from hazard.compiling.signatures import Signature


class Kernel(CPUDispatcher):
    """numba's dispatcher with our cache.

    If SHELFQUAKE_SIGNATURE_LOG names a file, each signature that Python calls is added to it.
    """

    def __init__(self, py_func: FunctionType, locals: dict, targetoptions: dict[str, Any]) -> None:
        super().__init__(py_func, locals, targetoptions)
        self.cache = self._cache = KernelCache(py_func, targetoptions, self.targetctx)
        # This names the machine code, which must differ from that of a file before its reloading.
        py_func.__qualname__ += f"_{self.cache.edition}"

    def _compile_for_args(self, *arguments: Any) -> Any:
        """Python has called with types that are new to this process."""
        entry_point = super()._compile_for_args(*arguments)
        if log := os.environ.get("SHELFQUAKE_SIGNATURE_LOG"):
            types = next(t for t, code in self.overloads.items() if code.entry_point is entry_point)
            with Path(log).open("a", encoding="utf-8") as file:
                file.write(f"{Signature.of(self.py_func, types)}\n")
        return entry_point

    def _compilation_chain_init_hook(self) -> None:
        """Leave the search of all installed packages for plug-ins to the compiler, if it runs."""
