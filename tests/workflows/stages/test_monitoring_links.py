"""From an archive to recurrence and H/V: what passes between the sections, and its label.

The expected values are the truth of a simulated campaign, which the study gets only as records.
"""

import shutil

import numpy as np
import pandas as pd
import pytest

from hazard._cautions import collected_cautions
from hazard.monitoring.scoring import seconds
from tests.cases.catalogue_real import epicentre_offsets_km
from tests.cases.detection import CASPIAN
from workflows import open_results, run_study
from workflows.sections import read_study
from workflows.stages.catalogue.outputs import EventsOutput, RecurrenceOutput
from workflows.stages.hvsr.outputs import HvsrOutput

DAYS = 0.05
RESONANCE_HZ = 4.0
CAMPAIGN = f"""
seed = 3
[campaign]
stations = "stations.csv"
velocity_model = "velocity_model.csv"
days = {DAYS}
events_per_day = 400
min_magnitude = 0.5
max_magnitude = 1.5
radius_km = 12
noises = ["instrument"]
resonances = {{ KOR2 = {{ resonance_hz = {RESONANCE_HZ}, gain = 4 }} }}
"""
RECURRENCE = """
[catalogue.recurrence]
centre = [48.98, 44.92]
radius_km = 25
completeness_magnitude = 0.5
decluster = false
"""
CHAIN = f"""
[ingest]
archive = "campaign/archive.zarr"
[detect]
[catalogue]
model = "velocity_model.csv"
{RECURRENCE}
[hvsr]
stations = "KOR2"
band_hz = [1, 10]
"""
TABLES = [
    "detections", "triggers", "picks", "events", "arrivals", "station_delays", "recurrence",
    "recurrence_bins", "recurrence_events", "hvsr", "spectral_ratios",
]  # fmt: skip


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("links")
    for name in ("stations.csv", "velocity_model.csv"):
        shutil.copy(CASPIAN / name, folder)
    return folder


@pytest.fixture(scope="module")
def run(folder, cluster):
    def run(name, text):
        (folder / f"{name}.toml").write_text(text)
        with collected_cautions():
            return run_study(folder / f"{name}.toml", folder / name, cluster)

    return run


@pytest.fixture(scope="module")
def truth(run):
    return run("campaign", CAMPAIGN)


@pytest.fixture(scope="module")
def chain(run, truth):
    return run("chain", CHAIN)


def nearest_rows(table, times, column="time"):
    """For each of the times, the row of the table that is nearest to it."""
    lags_s = np.abs(seconds(table[column]) - seconds(times)[:, None])
    return table.iloc[lags_s.argmin(axis=1)].reset_index(drop=True)


def test_detections_begin_between_the_first_p_and_the_first_s(truth, chain):
    firsts = truth.table("campaign_arrivals").groupby("event_id")[["p_time", "s_time"]].min()
    detected_s = seconds(nearest_rows(chain.table("detections"), firsts["p_time"])["time"])
    inside = (detected_s > seconds(firsts["p_time"]) - 1) & (
        detected_s < seconds(firsts["s_time"]) + 1
    )
    assert len(firsts) > 12
    assert inside.mean() > 0.8


def test_picks_are_the_true_onsets_of_the_detections(truth, chain):
    picks, arrivals = chain.table("picks"), truth.table("campaign_arrivals")
    assert set(picks["event_id"]) <= set(chain.table("detections")["event_id"])
    picked = picks.query("station == 'KOR1' and phase == 'P'")["time"]
    true = nearest_rows(arrivals.query("station == 'KOR1'"), picked, "p_time")["p_time"]
    assert len(picked) > 0.7 * arrivals["event_id"].nunique()
    assert np.median(np.abs(seconds(picked) - seconds(true))) < 0.03


def test_picks_and_the_archives_stations_give_the_true_hypocentres(truth, chain, folder):
    columns = ["station", "latitude", "longitude", "elevation_m"]
    given = pd.read_csv(folder / "stations.csv")[columns]
    assert chain.table("station_delays")[columns].to_dict() == given.to_dict()

    output = read_study(folder / "chain.toml").output(EventsOutput)
    events = pd.DataFrame(event for event in output.events(chain) if event.constrained)
    true = nearest_rows(truth.table("campaign_events"), events["time"])
    assert np.median(epicentre_offsets_km(events, true)) < 0.5
    assert np.median(np.abs(events["depth_km"] - true["depth_km"])) < 1.5
    assert np.nanmedian(np.abs(events["magnitude"] - true["magnitude"])) < 0.3
    assert set(events["magnitude_type"]) - {"ratio-coda"} == {"Md"}  # whole codas come first

    arrivals = truth.table("campaign_arrivals").set_index(["event_id", "station"])
    onset = arrivals.loc[(true["event_id"][0], "KOR3"), "p_time"]
    assert abs(events["p_onsets"][0]["KOR3"] - onset) < pd.Timedelta(seconds=0.1)


def test_recurrence_counts_the_located_events_over_the_archives_span(chain, folder):
    located = chain.table("events").query("constrained and magnitude >= 0.45")
    law = read_study(folder / "chain.toml").output(RecurrenceOutput).law(chain)
    annual_rate = 10 ** (law.a_value - 0.45 * law.b_value)
    assert annual_rate == pytest.approx(len(located) / DAYS * 365.25, rel=1e-3)
    assert law.largest_magnitude == pytest.approx(located["magnitude"].max())
    assert law.area_km2 == pytest.approx(np.pi * 25**2, rel=1e-3)


def test_hv_of_noise_takes_the_whole_archive(chain):
    peak = HvsrOutput().peaks(chain)["KOR2"]
    assert chain.table("hvsr")["windows"].item() == round(DAYS * 24 * 60)
    assert peak.f0_hz == pytest.approx(RESONANCE_HZ, rel=0.05)
    assert peak.band_hz == pytest.approx((1, 10))


def test_hv_of_s_waves_takes_a_window_at_each_s_pick(run, chain, folder):
    shutil.copytree(folder / "chain", folder / "shear")
    results = run("shear", CHAIN + 'source = "s-waves"\nreference_station = "KOR1"')
    peak = results.table("hvsr").iloc[0]
    assert peak["windows"] == len(chain.table("picks").query("station == 'KOR2' and phase == 'S'"))
    assert peak["direct_f0_hz"] == pytest.approx(RESONANCE_HZ, rel=0.1)


def test_a_simulated_archive_labels_all_that_comes_from_it(chain):
    for name in TABLES:
        assert chain.table(name)["simulated"].unique().tolist() == [True], name
    assert chain.dataset("picks/clearest").attrs["simulated"] == 1
    assert b"<comment><text>Simulated data</text>" in chain.file("catalogue.xml")
    assert RecurrenceOutput().law(chain).simulated
    assert HvsrOutput().peaks(chain)["KOR2"].simulated
    assert all(event.simulated for event in EventsOutput().events(chain))


def test_each_part_of_the_report_has_the_label(chain, folder):
    from workflows.report.content import Language
    from workflows.sections import reporters

    stages = read_study(folder / "chain.toml").stages()
    for stage, report in zip(stages, reporters(stages), strict=True):
        assert "simulated" in report(stage, chain, Language("en")).label.lower(), stage.name


@pytest.mark.usefixtures("truth")
def test_the_detect_command_labels_its_tables(shelfquake, folder):
    out = folder / "command"
    assert shelfquake("detect", folder / "campaign/archive.zarr", "--out", out).status == 0
    for name in ("detections", "picks"):
        assert open_results(out).table(name)["simulated"].unique().tolist() == [True]


@pytest.mark.usefixtures("chain")
@pytest.mark.parametrize("source", ["tables/picks.csv", "catalogue.xml"])
def test_picks_that_go_back_in_keep_the_label(shelfquake, folder, tmp_path, source):
    inputs = ("--stations", folder / "stations.csv", "--model", folder / "velocity_model.csv")
    assert shelfquake("locate", folder / "chain" / source, *inputs, "--out", tmp_path).status == 0
    results = open_results(tmp_path)
    assert results.table("events")["simulated"].unique().tolist() == [True]
    assert b"Simulated data" in results.file("catalogue.xml")
    assert b"Simulated data" in results.file("report.html")


@pytest.mark.usefixtures("chain")
@pytest.mark.parametrize("source", ["tables/events.csv", "catalogue.xml"])
def test_events_that_go_back_in_keep_the_label(run, source):
    results = run("events", f'[catalogue]\nevents = "chain/{source}"\n{RECURRENCE}')
    assert RecurrenceOutput().law(results).simulated
    assert b"Simulated data" in results.file("report.html")


@pytest.mark.parametrize(("cell", "label"), [(True, True), (False, False), ("by hand", False)])
def test_given_picks_have_their_own_label_beside_a_campaign(run, chain, folder, cell, label):
    chain.table("picks").assign(simulated=cell).to_csv(folder / "given.csv", index=False)
    shutil.copytree(folder / "campaign", folder / "beside", dirs_exist_ok=True)
    results = run(
        "beside", f'{CAMPAIGN}[catalogue]\npicks = "given.csv"\nmodel = "velocity_model.csv"'
    )
    assert results.table("events")["simulated"].unique().tolist() == [label]
    assert (b"Simulated data" in results.file("catalogue.xml")) == label


@pytest.mark.usefixtures("truth")
@pytest.mark.parametrize(
    "section", ['[catalogue]\nmodel = "velocity_model.csv"', '[hvsr]\nsource = "s-waves"']
)
def test_a_section_that_needs_picks_says_when_picking_is_off(shelfquake, folder, section):
    text = f'[ingest]\narchive = "campaign/archive.zarr"\n[detect]\npick = false\n{section}'
    (folder / "unpicked.toml").write_text(text)
    outcome = shelfquake("check", folder / "unpicked.toml")
    assert outcome.status == 2
    assert "add [detect] with picking left on" in outcome.err


@pytest.mark.parametrize(
    ("simulated", "scale", "kind"),
    [
        (False, "", "uncalibrated-duration-magnitudes"),
        (False, "duration_scale = { constant = -3.8 }", "duration-magnitudes-as-mw"),
        (True, "", "duration-magnitudes-as-mw"),
    ],
)
def test_only_an_uncalibrated_scale_on_real_records_may_change_the_design(
    run, chain, folder, simulated, scale, kind
):
    picks = chain.table("picks").drop(columns=["amplitude_nm", "amplitude_counts"])
    picks.assign(simulated=simulated).to_csv(folder / "given.csv", index=False)
    inputs = 'picks = "given.csv"\nstations = "stations.csv"\nmodel = "velocity_model.csv"'
    warnings = run("scale", f"[catalogue]\n{inputs}\n{scale}\n{RECURRENCE}").table("warnings")
    (warning,) = warnings[warnings["kind"].str.contains("duration")].itertuples()
    assert (warning.kind, warning.weight == "design") == (kind, kind.startswith("uncalibrated"))


def test_a_longer_time_than_the_archive_holds_is_warned_of(run, chain, folder):
    shutil.copytree(folder / "chain", folder / "longer")
    results = run(
        "longer", CHAIN.replace("decluster = false", "decluster = false\nobserved_days = 1")
    )
    rates = [fit.table("recurrence")["annual_rate"].item() for fit in (results, chain)]
    assert rates[0] == pytest.approx(DAYS * rates[1], rel=1e-3)
    warnings = results.table("warnings").set_index("kind")
    assert "holds only 0.05" in warnings.loc["observed-longer-than-recorded", "message"]
