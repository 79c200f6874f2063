"""Ridgecrest's magnitudes from raw files, against the network's: with responses and without."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks._measure import SHELFQUAKE, command_cost, figure, is_full, reference_folder
from hazard.geodesy import distance_km, vectors
from hazard.monitoring.scoring import seconds
from workflows import Results, open_results

RESPONSES, COORDINATES = "land_ridgecrest_stations.xml", "land_ridgecrest_continuous/stations.csv"
_RECORDS = "waveforms/land_ridgecrest_continuous"
_SAME_ORIGIN_S = 2
_STUDY = """
[ingest]
paths = "{reference}/{records}/*.mseed"
stations = "{reference}/waveforms/{stations}"
[detect]
[catalogue]
model = "{reference}/{records}/velocity_model.csv"
"""


def run_ridgecrest(reference: Path, scratch: Path, stations: str, more: str = "") -> Results:
    """The whole chain. Runs with the same `stations` share their detections."""
    study, out = scratch / "ridgecrest.toml", scratch / Path(stations).stem
    text = _STUDY.format(reference=reference.as_posix(), records=_RECORDS, stations=stations)
    study.write_text(text + more)
    command_cost([*SHELFQUAKE, "run", study, "--out", out, "--workers", "1", "--no-dashboard"])
    return open_results(out)


def compared(events: pd.DataFrame, reference: Path) -> pd.DataFrame:
    """The constrained events, each with its published one's `source`, `offset_km` and `excess`.

    Pairs are made one to one, nearest in time first. Only the network's magnitudes are compared.
    """
    events = events[events["constrained"]].reset_index(drop=True)
    known = pd.read_csv(reference / _RECORDS / "events_merged.csv")
    known_s = seconds(pd.to_datetime(known["time"].str.rstrip("Z")))
    lags_s, rows = np.abs(seconds(events["time"])[:, None] - known_s), np.full(len(events), -1)
    while lags_s.min(initial=np.inf) <= _SAME_ORIGIN_S:
        ours, theirs = np.unravel_index(lags_s.argmin(), lags_s.shape)
        rows[ours] = theirs
        lags_s[ours] = lags_s[:, theirs] = np.inf
    twins = known.reindex(rows).reset_index(drop=True)
    epicentres = (vectors(table[["longitude", "latitude"]]) for table in (events, twins))
    return events.assign(
        source=twins["source"],
        offset_km=distance_km(*epicentres),
        excess=(events["magnitude"] - twins["magnitude"]).where(twins["source"] == "SCSN"),
    )


def magnitude_figures(label: str, events: pd.DataFrame) -> None:
    """The bias and the scatter of `compared` events."""
    figure(
        f"{label}: minus the SCSN's, mean of {events['excess'].count()}", events["excess"].mean()
    )
    figure(f"{label}: standard deviation", events["excess"].std())


def ridgecrest(reference: Path, scratch: Path) -> None:
    """ML, and ratios of counts that are tied to five events or to codas."""
    known = pd.read_csv(reference / _RECORDS / "events.csv").query("2 <= magnitude <= 4.5")
    five = known.iloc[np.linspace(0, len(known) - 1, 5).astype(int)]
    five.drop(columns="copy").to_csv(scratch / "five.csv", index=False)
    for title, stations, more in (
        ("With responses", RESPONSES, ""),
        ("With five reference events", COORDINATES, 'reference_events = "five.csv"'),
        ("With neither", COORDINATES, ""),
    ):
        print(title)
        results = run_ridgecrest(reference, scratch, stations, more)
        events = compared(results.table("events"), reference)
        for name, own in events[events["magnitude"].notna()].groupby("magnitude_type"):
            magnitude_figures(str(name), own)
        figure(f"without a magnitude, of {len(events)}", events["magnitude"].isna().sum())
        figure("the largest, whose Mw is 6.4", events["magnitude"].max())


def main() -> None:
    is_full(__doc__, "nothing")
    if reference := reference_folder():
        with tempfile.TemporaryDirectory() as folder:
            ridgecrest(reference, Path(folder))


if __name__ == "__main__":
    main()
