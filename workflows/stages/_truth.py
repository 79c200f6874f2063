"""How well the detections of a simulated campaign agree with its truth."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from hazard._units import Floats
from hazard.monitoring._scoring import matches

CLEAR_SNR = 3.0
_EARLY_S, _LATE_S = 2.0, 5.0


class Score(NamedTuple):
    """Clear events stand `CLEAR_SNR` times above the noise on two stations."""

    clear: int
    found: int
    detections: int
    false: int


def seconds(times: pd.Series) -> Floats:
    """Times as seconds since 1970."""
    return times.to_numpy("datetime64[us]").astype(np.int64) / 1e6


def score(detected_s: Floats, arrivals: pd.DataFrame) -> Score:
    """A detection is true from 2 s before an event's first P to 5 s after its last S."""
    events = arrivals.groupby("event_id")
    opens_s = seconds(events["p_time"].min()) - _EARLY_S
    closes_s = seconds(events["s_time"].max()) + _LATE_S
    clear = (arrivals["snr"] >= CLEAR_SNR).groupby(arrivals["event_id"]).sum().to_numpy() >= 2
    found, _ = matches(detected_s, opens_s[clear], closes_s[clear])
    _, true = matches(detected_s, opens_s, closes_s)
    return Score(int(clear.sum()), int(found.sum()), len(true), int((~true).sum()))
