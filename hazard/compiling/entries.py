"""One compiled signature as bytes, and back as code that can be called.

numba's own loader first imports all of its compiler, and SciPy's linear algebra with it. That takes
a third of a second in each process, and stored code needs only numba's runtime.
"""

import hashlib
import io
import pickle
from typing import Any

from numba.core import environment, serialize
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys

_SEAL_BYTES = hashlib.sha256().digest_size


def packed(code: CompileResult) -> bytes:
    """Compiled code, after its checksum."""
    content = serialize.dumps(code._reduce())
    return hashlib.sha256(content).digest() + content


def is_whole(entry: bytes) -> bool:
    """Whether an entry is as it was packed."""
    return hashlib.sha256(entry[_SEAL_BYTES:]).digest() == entry[:_SEAL_BYTES]


def unpacked(entry: bytes, context: Any) -> CompileResult:
    """Load an entry into numba's target context."""
    rtsys.initialize(context)
    return CompileResult._rebuild(context, *_Unpickler(io.BytesIO(entry[_SEAL_BYTES:])).load())


class _Unpickler(pickle.Unpickler):
    def find_class(self, module: str, name: str) -> Any:
        found = super().find_class(module, name)
        return _environment if found is environment._rebuild_env else found


def _environment(module: str, constants: list[Any], name: str) -> environment.Environment:
    """The constants of a function inside a kernel, without importing numba's version of NumPy.

    numba imports a function's module for its globals, which only object mode reads.
    """
    if not module.startswith("numba.np.") or environment.lookup_environment(name):
        return environment._rebuild_env(module, constants, name)
    made = environment.Environment({"__name__": module})
    made.consts[:] = constants
    made.env_name = name
    environment.Environment._memo[name] = made
    return made
