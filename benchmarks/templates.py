"""Template matching: its speed beside EQcorrscan, its memory, and its false alarms."""

import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import fft

from benchmarks._measure import (
    ROOT,
    SHELFQUAKE,
    command_cost,
    cpu_seconds,
    figure,
    is_full,
    peer_answer,
    peer_python,
    reference_folder,
)
from benchmarks.magnitudes import magnitude_figures, run_ridgecrest
from hazard.monitoring.stations import event_channels
from hazard.monitoring.templates.correlation import Correlator, Pattern, unit_shapes
from hazard.monitoring.templates.joining import trusted_picks
from hazard.monitoring.templates.matcher import Matcher
from hazard.monitoring.templates.search import HOUR_S, hour_span, search_hour
from hazard.monitoring.templates.template import Template, cut_template, template_span
from tests.cases.repeaters import plain_sum
from tests.cases.ridgecrest import RESPONSES, compared
from workflows import Results, open_results
from workflows.stages.archive.outputs import stored_archive
from workflows.stages.catalogue.templates.tasks import read_records, recorded_hours

_TEMPLATES = 100
_UNIT = "million a CPU-s"
_MATCHER = Matcher()
_MODEL = (ROOT / "workflows/examples/caspian-platform/velocity_model.csv").as_posix()
_STATIONS = """station,latitude,longitude,elevation_m
A,44.92,48.97,-12
B,45.02,49.02,-9
C,44.85,49.10,-15
D,44.88,48.82,-11
E,44.99,48.86,-10
F,44.96,49.14,-13
"""
_CAMPAIGN = """
[campaign]
stations = "stations.csv"
velocity_model = "{model}"
days = {days}
rate_hz = 100
events_per_day = {events_per_day}
min_magnitude = 1.8
radius_km = 15
[detect]
pick = false
"""
_MATCHING = f'[detect.templates]\n[catalogue]\npicks = "picks.csv"\nmodel = "{_MODEL}"\n'


def whole_run(days: float, scratch: Path, workers: int = 1) -> tuple[Results, float]:
    """The command, once the archive stands: start-up, location, matching and the report."""
    print(f"{_TEMPLATES} templates over {days:g} days of 6 stations at 100 Hz; workers: {workers}")
    study, out = scratch / "study.toml", scratch / "campaign"
    run = [*SHELFQUAKE, "run", study, "--out", out, "--workers", str(workers), "--no-dashboard"]
    (scratch / "stations.csv").write_text(_STATIONS)
    campaign = _CAMPAIGN.format(model=_MODEL, days=days, events_per_day=1.4 * _TEMPLATES / days)
    study.write_text(campaign)
    command_cost(run)
    _clearest_picks(open_results(out).table("campaign_arrivals")).to_csv(
        scratch / "picks.csv", index=False
    )
    study.write_text(campaign + _MATCHING)
    cost, results = command_cost(run), open_results(out)

    templates, events = results.table("templates"), results.table("events")
    speed = templates["n_channels"].sum() * days * 86_400 * _MATCHER.rate_hz / cost.cpu_s / 1e6
    figure("templates", (templates["n_channels"] > 0).sum())
    figure("CPU time", cost.cpu_s, "s")
    figure("template-channel-samples, the whole command", speed, _UNIT)
    figure("peak memory of all processes", cost.peak_memory_gb, "GB")
    # No two simulated earthquakes have one waveform, so there is nothing to find.
    figure("events added, among ships, shots and shocks", (events["found_by"] == "template").sum())
    return results, speed


def side_by_side(results: Results, whole_speed: float, scratch: Path) -> None:
    """One hour of a run's records, filtered already, and the templates that have all channels."""
    archive = stored_archive(results)
    channels = tuple(sorted(event_channels(archive.station_of)))
    start = recorded_hours(archive)[1] * HOUR_S * _MATCHER.rate_hz
    hour = range(start, start + HOUR_S * _MATCHER.rate_hz)
    records = np.nan_to_num(read_records(archive, channels, hour, _MATCHER).values)
    patterns = [
        Pattern(unit_shapes(each.samples[order]), np.arange(len(channels)), each.delays[order])
        for each in _templates(results)
        if len(order := np.argsort(each.channels)) == len(channels)
    ]
    print(f"{len(patterns)} templates over an hour")
    millions = len(patterns) * records.size / 1e6

    def correlate() -> list[np.ndarray]:
        return Correlator(records, _MATCHER.length).sums(patterns)

    speed = millions / cpu_seconds(correlate, repeats=2)
    figure("correlation", speed, _UNIT)
    blocks = np.ones((32, 1024), np.complex64)
    scipy_s = cpu_seconds(lambda: [fft.ifft(blocks) for _ in range(100)]) / 100
    figure("SciPy's inverse transforms alone", 64 * (1025 - _MATCHER.length) / scipy_s / 1e6, _UNIT)
    ours = np.array(correlate())[:, : -60 * _MATCHER.rate_hz] / len(channels)
    plain = plain_sum(records[:, :40_000], patterns[0])[0][:30_000] / len(channels)
    figure("largest difference from the definition", np.abs(ours[0, :30_000] - plain).max())
    if python := peer_python("eqcorrscan"):
        theirs = peer_answer(
            python,
            "eqcorrscan_match.py",
            scratch,
            records=records,
            shapes=[pattern.shapes for pattern in patterns],
            delays=[pattern.delays for pattern in patterns],
            rate_hz=_MATCHER.rate_hz,
        )
        difference = ours - theirs["sums"][:, : ours.shape[1]] / len(channels)
        figure("largest difference from EQcorrscan", np.abs(difference).max())
        kernel, whole = millions / theirs["kernel_s"], millions / theirs["whole_s"]
        figure("EQcorrscan's correlation", kernel, _UNIT)
        figure("EQcorrscan's match_filter, with no reading or filtering", whole, _UNIT)
        figure("our correlation over its correlation", speed / kernel, "times")
        figure("our whole command over its match_filter", whole_speed / whole, "times")
        figure("our whole command over its correlation", whole_speed / kernel, "times")


def ridgecrest(reference: Path, scratch: Path) -> Results:
    """The whole chain with no options, and then its templates reversed in time."""
    print("Ridgecrest, from raw files")
    results = run_ridgecrest(reference, scratch, RESPONSES, "[detect.templates]")
    for label, name in (("by picks", "picked_events"), ("with templates", "events")):
        events = compared(results.table(name), reference)
        figure(f"{label}: constrained and within 2 s, of 180", events["source"].count())
        figure(f"{label}: constrained and unmatched", events["source"].isna().sum())
        figure(f"{label}: median offset of the epicentre", events["offset_km"].median(), "km")
        magnitude_figures(f"{label}, ML", events)
    added = events[events["found_by"] == "template"]
    magnitude_figures("those added", added)
    figure("those added: median offset of the epicentre", added["offset_km"].median(), "km")
    unmatched = added["magnitude"][added["source"].isna()]
    figure("those added and unmatched: median magnitude", unmatched.median())
    matches = results.table("matches").query("verdict == 'known event'")
    best = matches.sort_values("significance_mad", ascending=False).groupby("event_id").head(5)
    relative = events["event_id"].map(best.groupby("event_id")["magnitude"].median())
    excess = (events["excess"] + relative - events["magnitude"])[events["found_by"] == "picks"]
    magnitude_figures("picked, but sized by other templates", excess.to_frame("excess"))

    archive, lenient = stored_archive(results), Matcher(threshold_mad=7, min_correlation=0)
    backwards = [
        replace(template, samples=sign * template.samples[:, ::-1])
        for template in _templates(results)
        for sign in (1, -1)
    ]
    heights = []
    for hour in recorded_hours(archive):
        records = read_records(archive, archive.channels, hour_span(hour, lenient), lenient)
        found_by_each = search_hour(hour, records, backwards, lenient)
        heights += [match.significance_mad for matches in found_by_each for match in matches]
    hours = len(backwards) * archive.recorded_s() / HOUR_S
    for mad in range(7, 13):
        label = f"matches of reversed templates over {mad} MAD, in {hours:.0f} template-hours"
        figure(label, sum(height >= mad for height in heights))
    return results


def _clearest_picks(arrivals: pd.DataFrame) -> pd.DataFrame:
    clearest = arrivals.groupby("event_id")["snr"].min().nlargest(_TEMPLATES).index
    onsets = arrivals.rename(columns={"p_time": "P", "s_time": "S"})
    return onsets[onsets["event_id"].isin(clearest)].melt(
        ["event_id", "station"], ["P", "S"], var_name="phase", value_name="time"
    )


def _templates(results: Results) -> list[Template]:
    archive, summary = stored_archive(results), results.table("templates")
    picks_of = trusted_picks(results.table("picked_events"), results.table("picked_arrivals"))
    channels, templates = event_channels(archive.station_of), []
    for name in summary["template_id"]:
        onsets: dict[str, dict[str, np.datetime64]] = {}
        for pick in picks_of[name]:
            onsets.setdefault(pick["station"], {})[pick["phase"]] = pick["time"].to_datetime64()
        records = read_records(archive, channels, template_span(onsets, _MATCHER), _MATCHER)
        templates.append(
            cut_template(
                onsets,
                records,
                _MATCHER,
                station_of=archive.station_of,
                components=archive.components,
            )
        )
    return [template for template in templates if template]


def main() -> None:
    days = 9 if is_full(__doc__, "9 days in place of one") else 1
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        reference = reference_folder()
        real = ridgecrest(reference, scratch) if reference else None  # first, as it compiles
        simulated, speed = whole_run(days, scratch)
        side_by_side(simulated if real is None else real, speed, scratch)


if __name__ == "__main__":
    main()
