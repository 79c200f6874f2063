"""The science of Shelfquake: arrays in, arrays out.

Each subpackage lists its public names in ``__all__``. All of them raise `InputError` for bad
input, and issue a `MethodWarning` when a method is used outside its valid range.
"""

from hazard._cautions import MethodWarning
from hazard._errors import InputError

__all__ = ["InputError", "MethodWarning"]
