"""The scan of an archive: what it finds, and what it does not do twice."""

import numpy as np
import pandas as pd
import pytest

from hazard.monitoring.scoring import seconds
from tests.cases.ridgecrest import detection_score
from tests.released.interface import assert_released_columns
from tests.workflows.stages.archive.records import MIDNIGHT, save, trace
from workflows import copy_example, open_results, run_study

EVENTS_S = (-3602.0, -1.5, 1800.0, 3599.0)


def network(start_s, duration_s):
    """Three stations. Events fall on the edges of hours and of the day."""
    traces = []
    for number, name in enumerate(f"XX.{code}..HH{axis}" for code in "ABC" for axis in "Z12"):
        record = trace(name, start_s, duration_s, seed=[number, abs(start_s)])
        for event_s in EVENTS_S:
            since_s = record.times() + start_s - event_s - number // 3
            envelope = 1 + 30 * np.exp(-np.abs(since_s) / 3) * (since_s >= 0)
            record.data = (record.data * envelope).astype(np.int32)
        traces.append(record)
    return traces


def detections_of(folder, settings, cluster, out="out"):
    (folder / "study.toml").write_text(
        f'[ingest]\npaths = "*.mseed"\n[detect]\npick = false\n{settings}'
    )
    return run_study(folder, folder / out, cluster).table("detections")


def parts_in(folder):
    return {path.name: path.stat().st_mtime_ns for path in (folder / "run/tasks/detect").iterdir()}


@pytest.mark.parametrize("preset", ["default", "published"])
def test_task_length_and_workers_change_nothing(preset, tmp_path, cluster):
    from workflows import Cluster

    save(tmp_path / "all.mseed", *network(-5400, 10_800))
    by_day = detections_of(tmp_path, f'preset = "{preset}"', cluster)
    by_hour = detections_of(
        tmp_path, f'preset = "{preset}"\ntask_h = 1', Cluster(2, dashboard=False), "hours"
    )
    np.testing.assert_allclose(seconds(by_day["time"]) - MIDNIGHT.timestamp, EVENTS_S, atol=2)
    pd.testing.assert_frame_equal(by_day, by_hour)


def test_a_new_threshold_or_a_new_day_does_not_rescan_the_old(tmp_path, cluster):
    save(tmp_path / "old.mseed", *network(-4000, 1000))
    assert len(detections_of(tmp_path, "", cluster)) == 1
    before = parts_in(tmp_path / "out")
    assert len(detections_of(tmp_path, "threshold = 100", cluster)) == 0
    scans = dict(before.items() & parts_in(tmp_path / "out").items())
    assert len(scans) == 3
    save(tmp_path / "new.mseed", *network(1500, 1000))
    assert len(detections_of(tmp_path, "", cluster)) == 2
    assert scans.items() <= parts_in(tmp_path / "out").items()


def test_records_shorter_than_the_window_of_the_noise_draw_a_warning(tmp_path, cluster):
    save(tmp_path / "cuts.mseed", *network(-3606, 12), *network(1796, 12))
    detections_of(tmp_path, "", cluster)
    warned = open_results(tmp_path / "out").table("warnings").set_index("kind")["message"]
    assert "about 12 s" in warned["records-too-short-to-scan"]


def test_the_example_finds_the_three_real_earthquakes(tmp_path, cluster):
    results = run_study(copy_example("local-network", tmp_path), tmp_path / "out", cluster)
    assert_released_columns("local-network", results)
    found = results.table("detections")["time"].dt.strftime("%F %T").tolist()
    assert found == ["2010-05-27 16:24:33", "2010-05-27 16:27:01", "2010-05-27 16:27:30"]

    # First breaks as the raw traces show them (model-labelled). Three stations have one component.
    first_s = results.table("picks").query("phase == 'P'")["time"][:4] - pd.Timestamp(found[0])
    assert first_s.dt.total_seconds().tolist() == pytest.approx([0.33, 0.24, 0.14, 1.11], abs=0.05)


def scanned(shelfquake, folder, *paths):
    assert shelfquake("ingest", *paths, "--archive", folder / "archive").status == 0
    assert shelfquake("detect", folder / "archive", "--out", folder, "--no-picks").status == 0
    return open_results(folder).table("detections")


def test_ridgecrest_by_triggers_alone(reference, shelfquake, tmp_path):
    found = scanned(shelfquake, tmp_path, reference / "waveforms/land_ridgecrest_continuous")
    events, unmatched = detection_score(seconds(found["time"]), reference)
    assert events >= 100  # ObsPy's coincidence trigger has 86, and 42 unmatched
    assert unmatched <= 42


def test_gaps_offsets_and_ends_make_no_trigger_on_cadiz(reference, shelfquake, tmp_path):
    import obspy

    folder = reference / "waveforms/obs_cadiz_continuous"
    stream = obspy.read(str(folder / "*2015-09-16.mseed"))
    gap = obspy.UTCDateTime("2015-09-16T23:20")
    for each in stream:
        each.data[round((gap + 1500 - each.stats.starttime) * 50) :] += 400_000
    save(tmp_path / "cadiz.mseed", *stream.cutout(gap, gap + 100), reclen=4096)
    found = scanned(shelfquake, tmp_path, tmp_path / "cadiz.mseed", folder / "stations.csv")
    assert found["time"].dt.strftime("%H:%M").tolist() == ["23:07", "23:31"]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (("--band", 9, 3), "low to high"),
        (("--band", 40, 80), "lower the band"),
        (("--channels", "B*"), "'B*'"),
    ],
)
def test_bad_settings_are_named(flags, message, shelfquake, tmp_path):
    shelfquake("ingest", save(tmp_path / "a.mseed", trace()), "--archive", tmp_path / "archive")
    outcome = shelfquake("detect", tmp_path / "archive", "--out", tmp_path / "out", *flags)
    assert outcome.status == 2
    assert message in outcome.err
