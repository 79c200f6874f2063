"""What one call of a model's `evaluate` is given: inputs that it alone holds."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from hazard._cautions import caution
from hazard.gmm.cautions import INPUT_NOT_DECLARED
from hazard.gmm.scenario import INPUTS, SITE_PREFIX, Scenario


class _Watched(Scenario):
    """Notes the inputs that are read."""

    def __getattribute__(self, name: str) -> Any:
        if name in INPUTS or name.startswith(SITE_PREFIX):
            vars(self).setdefault("read", set()).add(name)
        return super().__getattribute__(name)


@contextmanager
def own_inputs(scenario: Scenario, needs: Collection[str], model: str) -> Iterator[Scenario]:
    """Copies of the needed inputs. To read any other draws a caution, or a note on the error."""
    own = _Watched.of({name: np.array(getattr(scenario, name)) for name in needs})

    def undeclared() -> list[str]:
        read = vars(own).get("read", set())
        is_copied = read.issuperset(INPUTS)  # as by dataclasses.replace
        return [] if is_copied else sorted(read.difference(needs))

    try:
        yield own
    except Exception as error:
        if names := undeclared():
            error.add_note(f"{model} reads {', '.join(names)}; add that to its `needs`")
        raise
    # The others are None, which no equation takes in silence.
    if names := [name for name in undeclared() if getattr(own, name) is not None]:
        caution(INPUT_NOT_DECLARED, model=model, names=", ".join(names))
