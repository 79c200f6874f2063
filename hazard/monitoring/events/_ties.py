"""From sizes that are right only in their differences to magnitudes, by events of known size."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from hazard._units import Floats
from hazard.geodesy import distance_km, vectors

_SAME_ORIGIN = pd.Timedelta(seconds=3)
_SAME_EPICENTRE_KM = 50.0
_LEAST_FOR_SLOPE, _MOST_FOR_SLOPE = 10, 500
_LEAST_SLOPE = 2 / 3  # of Mw, where amplitude grows in step with moment


@dataclass(frozen=True)
class Tie:
    """``size + offset`` above the size `pivot`, and a line of another `slope` below it.

    Only small events have amplitudes in step with their moments, so a slope that was fitted to
    them is never carried beyond the largest of them.
    """

    offset: float = 0.0
    pivot: float = 0.0
    slope: float = 1.0

    @classmethod
    def fit(cls, sizes: Floats, magnitudes: Floats) -> Self:
        """By medians. The slope stays 1, as that of ML, unless it is surely less."""
        from scipy.stats import theilslopes

        slope, pivot = 1.0, float(sizes.max())
        if len(np.unique(sizes)) >= _LEAST_FOR_SLOPE:
            some = np.argsort(sizes)[:: -(-len(sizes) // _MOST_FOR_SLOPE)]
            line = theilslopes(magnitudes[some], sizes[some], alpha=0.99)
            if line.high_slope < 1:
                slope = max(float(line.slope), _LEAST_SLOPE)
        offset = float(np.median(magnitudes - slope * (sizes - pivot))) - pivot
        return cls(offset=offset, pivot=pivot, slope=slope)

    def magnitudes(self, sizes: Floats) -> Floats:
        """The magnitudes of these sizes.

        >>> Tie(offset=1, pivot=2, slope=0.75).magnitudes(np.array([0, 2, 4])).tolist()
        [1.5, 3.0, 5.0]
        """
        return sizes + self.offset + (self.slope - 1) * np.minimum(sizes - self.pivot, 0)


def matched_references(events: pd.DataFrame, references: pd.DataFrame) -> pd.DataFrame:
    """The reference event of each located event that has one, under the event's index."""
    located = events[["time", "longitude", "latitude"]].dropna().rename_axis("event").reset_index()
    known = references.dropna(subset=["time", "magnitude"]).astype({"time": "M8[us]"})
    pairs = pd.merge_asof(
        known[["time", "longitude", "latitude", "magnitude", "magnitude_type"]].sort_values("time"),
        located.astype({"time": "M8[us]"}).assign(own_time=located["time"]).sort_values("time"),
        on="time",
        direction="nearest",
        tolerance=_SAME_ORIGIN,
        suffixes=("", "_own"),
    ).dropna(subset="event")
    apart_km = distance_km(
        vectors(pairs[["longitude", "latitude"]]), vectors(pairs[["longitude_own", "latitude_own"]])
    )
    pairs = pairs.assign(lag=(pairs["time"] - pairs["own_time"]).abs())
    pairs = pairs[~(apart_km > _SAME_EPICENTRE_KM)].sort_values("lag").drop_duplicates("event")
    return pairs.set_index(pairs["event"].astype(int))[["magnitude", "magnitude_type"]]
