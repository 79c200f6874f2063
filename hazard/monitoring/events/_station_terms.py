"""What each station adds to every magnitude, from the events that it shares with others."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hazard._units import Floats

_MEDIAN_ROUNDS, _MEAN_ROUNDS = 3, 50
_OUTLYING = 0.4  # about twice the scatter of a station's magnitudes


def fit_station_terms(event: NDArray, series: NDArray, values: Floats) -> pd.DataFrame:
    """Split each value into its event's size and its station's excess, by Huber's means.

    Returns `excess, n_events, scatter, group` for each series, by its number. Only differences
    within a `group`, whose stations are linked by shared events, have a meaning.
    """
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    n_series = series.max() + 1
    shared = np.bincount(event)[event] > 1
    event, series, values = pd.factorize(event[shared])[0], series[shared], values[shared]
    n_events, n_readings = np.bincount(series, minlength=n_series), np.bincount(event)
    excess, size = np.zeros(n_series), np.zeros(len(n_readings))
    for _ in range(_MEDIAN_ROUNDS):
        size = pd.Series(values - excess[series]).groupby(event).median().to_numpy(copy=True)
        medians = pd.Series(values - size[event]).groupby(series).median()
        excess[medians.index] = medians

    def pull() -> Floats:
        return (values - size[event] - excess[series]).clip(-_OUTLYING, _OUTLYING)

    for _ in range(_MEAN_ROUNDS if shared.any() else 0):
        size += np.bincount(event, pull()) / n_readings
        excess += np.bincount(series, pull(), n_series) / np.maximum(n_events, 1)

    nodes = n_series + len(size)
    links = coo_array((np.ones(len(event)), (series, n_series + event)), shape=(nodes, nodes))
    residuals = pd.Series(values - size[event] - excess[series])
    return pd.DataFrame(
        {
            "excess": excess,
            "n_events": n_events,
            "scatter": residuals.groupby(series).std().reindex(range(n_series)),
            "group": connected_components(links, directed=False)[1][:n_series],
        }
    )
