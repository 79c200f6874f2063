"""Ridgecrest's magnitudes from raw files, against the network's: with responses and without."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks._measure import figure, is_full, reference_folder, run_cost
from tests.cases.ridgecrest import COORDINATES, RECORDS, RESPONSES, compared, write_study
from workflows import Results, open_results


def run_ridgecrest(reference: Path, scratch: Path, stations: str, more: str = "") -> Results:
    """The whole chain. Runs with the same `stations` share their detections."""
    out = scratch / Path(stations).stem
    run_cost(write_study(scratch, reference, stations, more), out, workers=1)
    return open_results(out)


def magnitude_figures(label: str, events: pd.DataFrame) -> None:
    """The bias and the scatter of `compared` events."""
    figure(
        f"{label}: minus the SCSN's, mean of {events['excess'].count()}", events["excess"].mean()
    )
    figure(f"{label}: standard deviation", events["excess"].std())


def ridgecrest(reference: Path, scratch: Path) -> None:
    """ML, and ratios of counts that are tied to five events or to codas."""
    known = pd.read_csv(reference / RECORDS / "events.csv").query("2 <= magnitude <= 4.5")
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
