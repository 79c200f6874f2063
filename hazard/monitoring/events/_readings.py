"""The amplitudes and codas of located events that can be trusted, and what each says alone."""

import numpy as np
import pandas as pd

from hazard.geodesy import distance_km, vectors
from hazard.monitoring.events.amplitudes import after_s_s
from hazard.monitoring.events.magnitude import LocalScale

_KM_PER_LAG_S = 8.2  # of S - P, in the crust
# A coda begins at twice the travel time of S (Rautian and Khalturin 1978): so many S - P after P.
_CODA_FROM_LAGS = 3.4
_NEAREST_KM = 1.0
_VP_KM_S = 6.0
_NEAR = pd.Timedelta(minutes=2)  # the travel time of S over a wide network
_TWOFOLD = 0.3
_CODA_SCATTER = 0.3  # of a station's duration magnitudes
_KEYS = ["event", "station"]


def with_paths(arrivals: pd.DataFrame, events: pd.DataFrame, heights_km: pd.Series) -> pd.DataFrame:
    """The arrivals with their `event`'s row, the `range_km` from the hypocentre, and `trusted`.

    Where the hypocentre is in doubt, S - P gives the range. A station whose onsets were all
    rejected likely saw noise or another event.
    """
    event = pd.Index(events["event_id"]).get_indexer(pd.Index(arrivals["event_id"]))
    own = events.iloc[event].set_index(arrivals.index)
    paths = arrivals.assign(event=event)
    at_station = [paths[key] for key in _KEYS]
    p, s = (
        paths["time"].where(paths["phase"] == phase).groupby(at_station).transform("min")
        for phase in "PS"
    )
    lag_km = (_KM_PER_LAG_S * (s - p).dt.total_seconds()).where(s > p)
    located_km = np.hypot(paths["distance_km"], own["depth_km"] + paths["station"].map(heights_km))
    range_km = located_km.where(own["constrained"], lag_km.fillna(located_km))
    is_kept = paths["use"] & ((paths["weight"] > 0) | paths["residual_s"].isna())
    return paths.assign(
        range_km=range_km.clip(lower=_NEAREST_KM),
        trusted=is_kept.groupby(at_station).transform("any"),
    )


def amplitude_readings(paths: pd.DataFrame, scale: LocalScale) -> pd.DataFrame:
    """`event, station, calibrated, clipped, value`, under the index of the arrival.

    The value is the station's ML. For counts it is off by the logarithm of an unknown gain.
    """
    amplitude = paths["amplitude_nm"].fillna(paths["amplitude_counts"])
    usable = paths[paths["trusted"] & (amplitude > 0) & paths["range_km"].notna()]
    usable = usable.drop_duplicates(_KEYS)
    return usable[[*_KEYS, "clipped"]].assign(
        calibrated=usable["amplitude_nm"].notna(),
        value=scale.magnitude(amplitude[usable.index], usable["range_km"]),
    )


def outshone(
    readings: pd.DataFrame,
    paths: pd.DataFrame,
    events: pd.DataFrame,
    places: pd.DataFrame,
    scale: LocalScale,
) -> pd.Index:
    """The readings whose peaks may be those of a larger event that has no pick at the station.

    No onset ended their windows, so that event's waves are foretold from its place and size.
    `places` has each station's `longitude` and `latitude`.
    """
    sized = events[["time", "longitude", "latitude", "depth_km"]].assign(
        size=event_sizes(readings)["magnitude"]
    )
    sized = sized.dropna().sort_values("time").rename_axis("event").reset_index()
    own = readings[[*_KEYS, "value"]].join(paths[["range_km", "phase", "time"]])
    own = own.join(sized.set_index("event")["size"], on="event").join(places, on="station").dropna()
    starts, stops = (sized["time"].searchsorted(own["time"] + lag) for lag in (-_NEAR, _NEAR))
    own["near"] = list(map(range, starts, stops))
    pairs = own.explode("near").dropna().astype({"near": int})
    pairs = pairs.join(sized.add_prefix("other_"), on="near")
    is_picked = pd.MultiIndex.from_frame(pairs[["other_event", "station"]]).isin(
        pd.MultiIndex.from_frame(paths.loc[paths["use"], _KEYS])
    )
    pairs = pairs[(pairs["other_size"] > pairs["size"]) & ~is_picked]
    ends = (vectors(pairs[[f"{end}longitude", f"{end}latitude"]]) for end in ("", "other_"))
    other_km = np.hypot(distance_km(*ends), pairs["other_depth_km"]).clip(lower=_NEAREST_KM)
    lag_s = pairs["range_km"] / _KM_PER_LAG_S
    # Times run from the reading's own P.
    other_p_s = (pairs["other_time"] - pairs["time"]).dt.total_seconds() + other_km / _VP_KM_S
    other_p_s += lag_s.where(pairs["phase"] == "S", 0)
    overlaps = other_p_s.between(-other_km / _KM_PER_LAG_S, lag_s + after_s_s(lag_s))
    foretold = pairs["other_size"] + scale.magnitude(1, pairs["range_km"])
    foretold -= scale.magnitude(1, other_km)
    return pairs.index[overlaps & (pairs["value"] < foretold + _TWOFOLD)].unique()


def whole_codas(paths: pd.DataFrame) -> pd.DataFrame:
    """`event, value` of the duration magnitudes that can be trusted, under the arrival's index.

    A coda that ends before S is none. Where amplitudes can stand in, neither is one that ends with
    the direct waves. Whole codas much shorter than the event's cut ones have ended in noise.
    """
    is_rejected = paths["use"] & (paths["weight"] == 0) & paths["residual_s"].notna()
    has_amplitudes = paths[["amplitude_nm", "amplitude_counts"]].notna().to_numpy().any()
    least_lags = _CODA_FROM_LAGS if has_amplitudes else 1
    is_short = paths["coda_s"] < least_lags * paths["range_km"] / _KM_PER_LAG_S
    codas = paths[paths["magnitude"].notna() & ~is_rejected & ~is_short]
    whole, cut = (
        codas["magnitude"]
        .where(codas["coda_cut"] == flag)
        .groupby(codas["event"])
        .transform("median")
        for flag in (False, True)
    )
    codas = codas[~codas["coda_cut"] & ~(whole < cut - _CODA_SCATTER)]
    return codas[["event"]].assign(value=codas["magnitude"])


def event_sizes(readings: pd.DataFrame) -> pd.DataFrame:
    """The median of each event's values, its standard error, and their number."""
    values = readings["value"].groupby(readings["event"])
    # A median's error is a quarter over that of a mean.
    return pd.DataFrame(
        {
            "magnitude": values.median(),
            "magnitude_error": 1.25 * values.std() / np.sqrt(values.size()),
            "magnitude_stations": values.size(),
        }
    )
