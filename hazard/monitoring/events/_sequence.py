"""Picking one detection after another: what to read for each, and which are one earthquake."""

import numpy as np
import pandas as pd

from hazard.monitoring.events._picker import EARLIEST_P_S, PickerSettings

_NOISE_S = 12.0
_CODA_OVER_DETECTION = 2.0
_LONGEST_RECORD_S = 900.0
_SAME_ONSET = pd.Timedelta(seconds=0.15)


def record_span(
    trigger: np.datetime64,
    duration_s: float,
    next_event: np.datetime64 | None,
    settings: PickerSettings,
) -> tuple[np.datetime64, np.datetime64]:
    """From the noise before the earliest P to the latest S, and on to the end of the coda."""
    onsets_s = settings.max_moveout_s + settings.max_s_minus_p_s
    coda_s = min(onsets_s + _CODA_OVER_DETECTION * duration_s, _LONGEST_RECORD_S)
    if next_event is not None:
        coda_s = min(coda_s, (next_event - trigger) / np.timedelta64(1, "s"))
    before_s, after_s = _NOISE_S - EARLIEST_P_S, max(onsets_s, coda_s)
    return (
        trigger - np.timedelta64(round(before_s), "s"),
        trigger + np.timedelta64(round(after_s), "s"),
    )


def without_repeats(picks: pd.DataFrame) -> pd.DataFrame:
    """Leave out an event if half of its onsets belong to one with more picks, or an earlier one.

    P and S of one earthquake can each set off the detector.
    """
    ordered = picks.assign(order=pd.factorize(picks["event_id"])[0]).sort_values(
        ["station", "time"]
    )
    sizes = np.bincount(ordered["order"])
    same = (ordered["station"] == ordered["station"].shift()) & (
        ordered["time"].diff() <= _SAME_ONSET
    )
    rows = np.flatnonzero(same)
    twins = np.sort(ordered["order"].to_numpy()[np.column_stack([rows - 1, rows])], axis=1)
    pairs, shared = np.unique(twins[twins[:, 0] != twins[:, 1]], axis=0, return_counts=True)
    earlier, later = pairs.T
    weaker = np.where(sizes[later] <= sizes[earlier], later, earlier)
    repeats = np.extract(2 * shared >= sizes[weaker], weaker)
    return picks[~ordered["order"].isin(repeats).sort_index()].reset_index(drop=True)
