"""From records to a catalogue with the defaults: at Ridgecrest, in a swarm, on a wide network."""

import tempfile
from pathlib import Path

import numpy as np

from benchmarks._measure import figure, is_full, reference_folder, run_cost
from benchmarks.magnitudes import magnitude_figures, run_ridgecrest
from hazard.monitoring.scoring import seconds
from tests.cases import networks, ridgecrest
from tests.cases.detection import obspy_trigger, records_in
from workflows import open_results

_BEFORE_MAIN_SHOCK_S = ridgecrest.MAIN_SHOCK_S - 29
_PARTS_S = {
    "all": (-np.inf, np.inf),
    "to 17:00": (-np.inf, ridgecrest.MIDDLE_S),
    "from 17:00": (ridgecrest.MIDDLE_S, np.inf),
    "before the main shock": (-np.inf, _BEFORE_MAIN_SHOCK_S),
    "from the main shock": (_BEFORE_MAIN_SHOCK_S, np.inf),
}


def real_sequence(reference: Path, scratch: Path) -> None:
    """Detections beside ObsPy's, and hypocentres beside the published ones."""
    print("Ridgecrest, from raw files and responses")
    results = run_ridgecrest(reference, scratch, ridgecrest.RESPONSES)
    for name, detected_s in (
        ("ours", seconds(results.table("detections")["time"])),
        ("ObsPy", obspy_trigger(records_in(reference / ridgecrest.RECORDS, "*.mseed"))),
    ):
        for part, span_s in _PARTS_S.items():
            found, unmatched = ridgecrest.detection_score(detected_s, reference, *span_s)
            print(f"  {name}, {part}: {found} found, {unmatched} unmatched")
    events = ridgecrest.compared(results.table("events"), reference)
    figure("constrained and within 2 s, of 180", events["source"].count())
    figure("constrained and unmatched", events["source"].isna().sum())
    figure("median offset of the epicentre", events["offset_km"].median(), "km")
    magnitude_figures("ML", events)


def swarm(scratch: Path) -> None:
    print("Six simulated hours with an event every 15 s, on 4 stations")
    run_cost(networks.dense_study(scratch, seed=7, days=0.25), scratch / "out", workers=1)
    own = networks.with_a_detection_of_their_own(scratch / "out")
    figure(f"with a detection of their own, of {len(own)} clear events", 100 * own.mean(), "%")


def wide_network(days: int, scratch: Path) -> None:
    print(f"{days} simulated day(s) of 20 stations over 200 km, with every kind of noise")
    run_cost(networks.wide_study(scratch, seed=2, days=days), scratch / "out", workers=1)
    clear, located, constrained, wrong = networks.catalogue_score(scratch / "out")
    figure(f"located, of {clear} clear events", 100 * located / clear, "%")
    figure(f"false or over 20 km off, of {constrained} constrained", 100 * wrong / constrained, "%")
    stages_s = open_results(scratch / "out").status().set_index("stage")["seconds"]
    figure("detection and association", stages_s["detect"] / (20 * days), "s a station-day")


def main() -> None:
    full = is_full(__doc__, "a week of the wide network in place of a day")
    with tempfile.TemporaryDirectory(prefix="shelfquake-") as folder:
        if reference := reference_folder():
            real_sequence(reference, Path(folder))
        swarm(Path(folder, "swarm"))
        wide_network(7 if full else 1, Path(folder, "wide"))


if __name__ == "__main__":
    main()
