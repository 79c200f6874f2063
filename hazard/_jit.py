"""The one way in which kernels are compiled.

A kernel calls only kernels of its own file, because the cache does not notice a change in another.
Kernel files are imported inside the function that needs them: numba is slow to import. A kernel
that Python calls has no underscore, and a line in its package's `kernels.signatures`.
"""

from collections.abc import Callable
from typing import Any, TypeVar, overload

from numba.core import config

from hazard.compiling.dispatcher import Kernel

Function = TypeVar("Function", bound=Callable[..., Any])

# Lets sums be reordered, and so vectorised, while NaN and infinity keep their meaning.
_REORDERED_ARITHMETIC = {"reassoc", "contract", "arcp", "nsz"}


@overload
def kernel(function: Function, /) -> Function: ...
@overload
def kernel(*, reorder: bool = ..., inline: bool = ...) -> Callable[[Function], Function]: ...
def kernel(function: Any = None, /, *, reorder: bool = False, inline: bool = False) -> Any:
    """Compile a function with numba: cached, single-threaded and free of the GIL."""
    options: dict[str, Any] = {
        "nopython": True,
        "nogil": True,
        "error_model": "numpy",
        "fastmath": _REORDERED_ARITHMETIC if reorder else False,
        "inline": "always" if inline else "never",
    }

    def compiled(function: Any) -> Any:
        if config.DISABLE_JIT:
            return function
        return Kernel(function, locals={}, targetoptions=options)

    return compiled if function is None else compiled(function)
