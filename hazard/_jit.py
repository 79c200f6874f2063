"""The one way in which kernels are compiled.

A kernel calls only kernels of its own file, because numba's cache does not notice a change in
another. Kernel files are imported inside the function that needs them: numba is slow to import.
"""

from collections.abc import Callable
from typing import Any, TypeVar, overload

import numba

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
        "nogil": True,
        "error_model": "numpy",
        "fastmath": _REORDERED_ARITHMETIC if reorder else False,
        "inline": "always" if inline else "never",
    }

    def compiled(function: Any) -> Any:
        try:
            return numba.njit(cache=True, **options)(function)
        except RuntimeError:  # a read-only installation, with nowhere to keep a cache
            return numba.njit(**options)(function)

    return compiled if function is None else compiled(function)
