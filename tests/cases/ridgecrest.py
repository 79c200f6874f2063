"""140 minutes of the Ridgecrest sequence of 2019: its study, and its scores."""

import numpy as np
import pandas as pd

from hazard.geodesy import distance_km, vectors
from hazard.monitoring.scoring import matches, seconds

RECORDS = "waveforms/land_ridgecrest_continuous"
RESPONSES, COORDINATES = "land_ridgecrest_stations.xml", "land_ridgecrest_continuous/stations.csv"
MIDDLE_S = pd.Timestamp("2019-07-04T17:00").timestamp()
MAIN_SHOCK_S = pd.Timestamp("2019-07-04T17:33:49").timestamp()

_SAME_ORIGIN_S = 2
_STUDY = """
[ingest]
paths = "{reference}/{records}/*.mseed"
stations = "{reference}/waveforms/{stations}"
[detect]
[catalogue]
model = "{reference}/{records}/velocity_model.csv"
"""


def write_study(folder, reference, stations=RESPONSES, more=""):
    """From the raw files, with no setting but `more`."""
    text = _STUDY.format(reference=reference.as_posix(), records=RECORDS, stations=stations)
    (folder / "ridgecrest.toml").write_text(text + more)
    return folder / "ridgecrest.toml"


def published(reference):
    """The 180 events that the network or an automatic catalogue has."""
    events = pd.read_csv(reference / RECORDS / "events_merged.csv")
    return events.assign(time=pd.to_datetime(events["time"].str.rstrip("Z")))


def detection_score(detected_s, reference, start_s=-np.inf, end_s=np.inf):
    """Events found, and detections unmatched. A match starts -1 to 10 s from an origin."""
    detected_s, origins_s = (
        times_s[(start_s <= times_s) & (times_s < end_s)]
        for times_s in (detected_s, seconds(published(reference)["time"]))
    )
    found, _ = matches(detected_s, origins_s - 1, origins_s + 10)
    return int(found.sum()), len(detected_s) - int(found.sum())


def published_twins(events, reference):
    """Row by row the published event within 2 s, or blanks. One to one, nearest in time first."""
    known = published(reference)
    lags_s = np.abs(seconds(events["time"])[:, None] - seconds(known["time"]))
    rows = np.full(len(events), -1)
    while lags_s.min(initial=np.inf) <= _SAME_ORIGIN_S:
        ours, theirs = np.unravel_index(lags_s.argmin(), lags_s.shape)
        rows[ours] = theirs
        lags_s[ours] = lags_s[:, theirs] = np.inf
    return known.reindex(rows).set_axis(events.index)


def compared(events, reference):
    """The constrained events, each with its published one's `source`, `offset_km` and `excess`.

    Only the network's magnitudes are compared.
    """
    events = events[events["constrained"]].reset_index(drop=True)
    twins = published_twins(events, reference)
    epicentres = (vectors(table[["longitude", "latitude"]]) for table in (events, twins))
    return events.assign(
        source=twins["source"],
        offset_km=distance_km(*epicentres),
        excess=(events["magnitude"] - twins["magnitude"]).where(twins["source"] == "SCSN"),
    )
