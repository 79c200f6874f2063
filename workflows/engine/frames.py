"""Tables as the arrays that a task stores."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray


def as_arrays(**tables: pd.DataFrame) -> dict[str, NDArray]:
    """Each column under the name TABLE.COLUMN, with text at a fixed width."""
    return {
        f"{name}.{heading}": column.to_numpy(str if column.dtype.kind in "OT" else None)
        for name, table in tables.items()
        for heading, column in table.items()
    }


def as_table(arrays: Mapping[str, NDArray], name: str) -> pd.DataFrame:
    """One of the tables that went into `as_arrays`.

    >>> as_table(as_arrays(picks=pd.DataFrame({"station": ["A"]})), "picks").to_dict("list")
    {'station': ['A']}
    """
    prefix = f"{name}."
    return pd.DataFrame(
        {key.removeprefix(prefix): each for key, each in arrays.items() if key.startswith(prefix)}
    )


def end_to_end(results: Sequence[Mapping[str, NDArray]]) -> dict[str, NDArray]:
    """The rows of several tasks' arrays, for `Work.reduce`. An empty one has no say in the type.

    >>> end_to_end([{"a": np.array([])}, {"a": np.array(["x"])}, {"a": np.array(["yz"])}])
    {'a': array(['x', 'yz'], dtype='<U2')}
    """
    return {
        name: np.concatenate([each[name] for each in results if len(each[name])] or [first])
        for name, first in results[0].items()
    }
