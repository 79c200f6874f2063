"""Picking, location and recurrence: their accuracy, and their cost for each event."""

import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks._measure import (
    ROOT,
    SHELFQUAKE,
    command_cost,
    cpu_seconds,
    figure,
    is_full,
    reference_folder,
)
from hazard.monitoring.events import LocatorSettings, locate_events, pick_event
from tests.cases import catalogue_real as real
from tests.cases import catalogue_regional as regional
from tests.cases import catalogue_simulated as simulated
from tests.cases.ridgecrest import published_twins
from workflows import open_results

_EVENTS_A_DAY = 1000
_CASPIAN = (ROOT / "workflows/examples/caspian-platform").as_posix()
_CAMPAIGN = f"""
[campaign]
stations = "{_CASPIAN}/stations.csv"
velocity_model = "{_CASPIAN}/velocity_model.csv"
events_per_day = {_EVENTS_A_DAY}
min_magnitude = 0.8
radius_km = 25
noises = ["microseisms", "micro-shocks"]
"""


def picking(reference: Path) -> None:
    """Against the picks that come with each set, and against ObsPy's `ar_pick`."""
    for name, case in (
        ("Alpine Fault", real.alpine_fault),
        ("Endeavour", real.endeavour),
        ("single seabed stations", real.single_stations),
    ):
        print(f"Picks: {name}")
        records, known = case(reference)
        lags_s = real.first_break_lags_s(records, known)
        figure(f"first break after the known P, median of {len(lags_s)}", np.median(lags_s), "s")
        for label, picker in (("ours", pick_event), ("ar_pick", real.ar_picks)):
            with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
                differences_s = real.pick_differences_s(records, known, picker)
            for phase, each in differences_s.groupby("phase"):
                figure(
                    f"{label}, {phase}: median difference of {each.count()}",
                    each.abs().median(),
                    "s",
                )
                if case is real.alpine_fault:
                    rest_s = (each - np.median(lags_s)).abs().median()
                    figure(f"{label}, {phase}: the same, less the first break's lag", rest_s, "s")
                matched = (each.abs() <= real.MATCH_S).sum()
                figure(f"{label}, {phase}: within {real.MATCH_S} s, of {len(each)}", matched)

    records = real.alpine_fault(reference)[0][:10]
    ours_s, theirs_s = (
        cpu_seconds(lambda picker=picker: [picker(each) for _, each in records], 1)
        for picker in (pick_event, real.ar_picks)
    )
    figure("speed over ar_pick, Alpine Fault", theirs_s / ours_s, "times")


def location(reference: Path) -> None:
    """Against HYPO71, and the networks' own catalogues."""
    print("Hypocentres from analysts' picks")
    offsets_km = real.offsets_from_hypo71_km(reference)
    figure(f"from HYPO71's, median of {len(offsets_km)}", np.median(offsets_km), "km")
    for offset_km in real.corinth_offsets_km(reference):
        figure("from a published Corinth epicentre", offset_km, "km")
    worst_s = np.abs(real.corinth_travel_time_errors_s(reference)).max()
    figure("from the printed travel times, at worst", worst_s, "s")
    _agreement("Alpine Fault: ", *real.alpine_fault_epicentres(reference))
    _agreement("Endeavour: ", *real.endeavour_epicentres(reference))


def _agreement(label: str, ours: pd.DataFrame, theirs: pd.DataFrame) -> None:
    """Of the constrained events with the network's own, row by row."""
    firm = ours["constrained"].to_numpy()
    ours, theirs = ours[firm], theirs[firm]
    offsets_km = real.epicentre_offsets_km(ours, theirs)
    figure(f"{label}from the network's, median of {len(ours)}", np.median(offsets_km), "km")
    held = simulated.inside_ellipse(ours, theirs)
    figure(f"{label}90 % ellipses that hold the network's", 100 * held.mean(), "%")
    figure(f"{label}median semi-major axis", ours["ellipse_major_km"].median(), "km")


def wrong_models() -> None:
    """Out to 400 km and down to 200 km, with speeds 5 % wrong and sediment under half the net."""
    for events, stations in ((12, 10), (40, 14)):  # too few events to fit delays, and enough
        print(f"Regional picks: catalogues of {events} events on {stations} stations")
        for kind, (name, factors) in enumerate(regional.WRONG.items()):
            model = regional.scaled(regional.EARTH, factors)
            found = pd.concat(
                regional.scores(regional.regional_case(events, stations, 100 * kind + seed), model)
                for seed in range(10, 10 + 120 // events)
            )
            rejected = found["rejected"].sum() / found["picks"].sum()
            figure(f"{name}: picks rejected", 100 * rejected, "%")
            figure(f"{name}: 90 % ellipses that hold the truth", 100 * found["held"].mean(), "%")
            figure(f"{name}: constrained", 100 * found["constrained"].mean(), "%")
            figure(f"{name}: median error", found["error_km"].median(), "km")
            figure(f"{name}: median semi-major axis", found["ellipse_major_km"].median(), "km")


def simulations() -> None:
    """Against the truth."""
    print("Simulated picks and catalogues")
    for label, error_s in (("", None), (", with the model stated to be right", 0)):
        held = simulated.ellipse_coverage(1000, LocatorSettings(model_error_s=error_s))
        figure(f"90 % ellipses that hold the truth{label}", 100 * held, "%")
    figure("wrong picks rejected, one in eight", 100 * simulated.blunders_rejected(1000), "%")
    within = 100 * (np.abs(simulated.recurrence_deviations(1000)) <= 1).mean(0)
    figure("b-values within one standard error", within[0], "%")
    figure("rates within one standard error", within[1], "%")
    _, picks = simulated.simulated_picks(300)
    cost_s = cpu_seconds(lambda: locate_events(picks, simulated.SEABED, simulated.CRUST), 1)
    figure("location alone, 8 picks", 300 / cost_s, "events per CPU-s")


def ridgecrest(reference: Path, scratch: Path) -> None:
    """From raw files to a catalogue, by three commands with their defaults."""
    print("Ridgecrest, from raw files")
    folder = reference / "waveforms/land_ridgecrest_continuous"
    archive, out = scratch / "ridgecrest.zarr", scratch / "ridgecrest"
    ingest = [*SHELFQUAKE, "ingest", *folder.glob("*.mseed"), "--archive", archive]
    command_cost([*ingest, "--stations", folder / "stations.csv"])
    command_cost([*SHELFQUAKE, "detect", archive, "--out", out])
    locate = [*SHELFQUAKE, "locate", out / "tables/picks.csv", "--out", out]
    locate += ["--stations", folder / "stations.csv", "--model", folder / "velocity_model.csv"]
    for label, options in (("", []), ("with no delays: ", ["--station-delays", "given"])):
        command_cost([*locate, *options])
        events = open_results(out).table("events")
        figure(f"{label}events located, of {len(events)} picked", events["latitude"].count())
        figure(f"{label}constrained", events["constrained"].sum())
        events = events[events["constrained"]].reset_index(drop=True)
        twins = published_twins(events, reference).dropna(subset="source")
        _agreement(label, events.loc[twins.index], twins)


def campaign(count: int, scratch: Path) -> None:
    """A run that has only picking, location and the report left to do."""
    print(f"About {count} simulated events on 4 stations")
    study, out = scratch / "study.toml", scratch / f"campaign-{count}"
    run = [*SHELFQUAKE, "run", study, "--out", out, "--workers", "1", "--no-dashboard"]
    detected = f"{_CAMPAIGN}days = {count / _EVENTS_A_DAY}\n[detect]\n"
    study.write_text(detected)
    command_cost(run)
    changed = "picker.vp_vs = 1.76\n"  # so that picking is done again
    study.write_text(f'{detected}{changed}[catalogue]\nmodel = "{_CASPIAN}/velocity_model.csv"')
    cost = command_cost(run)

    results = open_results(out)
    events, truth = results.table("events"), results.table("campaign_events")
    stages_s = results.status().set_index("stage")["seconds"]
    figure(f"{len(events)} events, with start and report", cost.cpu_s, "CPU-s")
    figure("that is", len(events) / cost.cpu_s, "events per CPU-s")
    figure(
        "share of picking in picking and location",
        stages_s["pick"] / stages_s[["pick", "locate"]].sum(),
    )
    figure("peak memory", cost.peak_memory_gb, "GB")
    near = {"on": "time", "tolerance": pd.Timedelta(seconds=1), "direction": "nearest"}
    firm = events[events["constrained"]].sort_values("time")
    true = pd.merge_asof(firm[["time"]], truth.sort_values("time"), **near)
    offsets_km = real.epicentre_offsets_km(firm, true)
    figure(f"true events located, of {len(truth)}", true["latitude"].count())
    figure("located events that match none", true["latitude"].isna().sum())
    figure("from the true epicentres, median", np.nanmedian(offsets_km), "km")
    errors = firm["magnitude"].to_numpy() - true["magnitude"]
    figure(
        "error of magnitudes with a whole coda, median",
        errors[~firm["coda_cut"].to_numpy()].median(),
    )


def main() -> None:
    """Print every figure."""
    counts = (1000, 10_000) if is_full(__doc__, "go on to 10 000 events") else (500,)
    simulations()
    wrong_models()
    with tempfile.TemporaryDirectory(prefix="shelfquake-") as scratch:
        if reference := reference_folder():
            picking(reference)
            location(reference)
            ridgecrest(reference, Path(scratch))
        for count in counts:
            campaign(count, Path(scratch))


if __name__ == "__main__":
    main()
