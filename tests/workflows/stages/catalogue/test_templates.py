import numpy as np
import pandas as pd
import pytest
from obspy.io.quakeml.core import _validate

from hazard import InputError
from hazard.formats.catalogues import read_catalogue
from hazard.formats.waveforms import as_stream
from tests.cases.repeaters import (
    CHANNELS,
    KM_PER_DEGREE,
    STATIONS,
    VP,
    VS,
    Quake,
    at,
    picks,
    seconds,
    segment,
)
from workflows import check_study, run_study
from workflows.api import planned
from workflows.engine.run import run_stages
from workflows.stages.catalogue import recurrence
from workflows.stages.catalogue.outputs import EventsOutput

DAY_S = 86_400
ELSEWHERE = (-4.0, -3.0, 6.0)
PICKED = {
    "first": Quake(20, 30),
    "twin": Quake(60, 30),
    "other": Quake(100, 30, ELSEWHERE, family=1),
}
MOVED = Quake(140, 10, (1.12, 1.92, 8.0))
ON_THE_HOUR = Quake(240 - PICKED["first"].onset_s("A", "P") + 0.5, 3)
WEAK = Quake(300, 1.2, ELSEWHERE, family=1)
BARELY_PICKED = Quake(340, 10)
HIDDEN = [MOVED, ON_THE_HOUR, WEAK]
STUDY = """
[ingest]
paths = "*.mseed"
stations = "stations.csv"
drift = "drift.csv"
[detect]
pick = false
[catalogue]
picks = "picks.csv"
model = "model.csv"
station_delays = "given"
[detect.templates]
"""


def record(folder, quakes, start_s=0, length_s=380):
    """The clock of A is 0.7 s ahead, and B samples at 125 Hz."""
    segments = [
        segment(
            name, quakes, start_s, length_s, 125 if ".B." in name else 100, 0.7 * (".A." in name)
        )
        for name in CHANNELS
    ]
    as_stream(segments).write(folder / f"{start_s}.mseed", "MSEED")


def write_inputs(folder, picked, hidden, keys=""):
    record(folder, [*picked.values(), *hidden])
    picks(picked).to_csv(folder / "picks.csv", index=False)
    stations = pd.DataFrame(STATIONS).rename(columns={"code": "station"})
    stations.drop(columns="network").to_csv(folder / "stations.csv", index=False)
    (folder / "model.csv").write_text(f"top_depth_km,vp_km_s,vs_km_s\n0,{VP},{VS}\n")
    drift = f"station,time,offset_s\nA,{at(-DAY_S)},0.7\nA,{at(9 * DAY_S)},0.7\n"
    (folder / "drift.csv").write_text(drift)
    (folder / "study.toml").write_text(STUDY + keys)


def run(folder, cluster, out="out"):
    """All but the report."""
    return run_stages(planned(folder)[:-1], folder / out, cluster)


@pytest.fixture(scope="module")
def results(tmp_path_factory, cluster):
    folder = tmp_path_factory.mktemp("templates")
    write_inputs(folder, PICKED, [*HIDDEN, BARELY_PICKED])
    table = pd.concat([picks(PICKED), picks({"barely": BARELY_PICKED}).head(3)])
    table.to_csv(folder / "picks.csv", index=False)
    (folder / "study.toml").write_text('language = "ru"' + STUDY)
    return run_study(folder, folder / "out", cluster)


def test_each_earthquake_is_in_the_catalogue_once(results):
    events = results.table("events")
    quakes = [*PICKED.values(), *HIDDEN, BARELY_PICKED]
    assert seconds(events["time"]) == pytest.approx([each.origin_s for each in quakes], abs=0.03)
    assert events["found_by"].tolist() == ["picks"] * 3 + ["template"] * 4
    assert events["event_id"].iloc[-1] == "barely"
    assert events["constrained"].all()
    assert set(events["kind"]) == {"local"}
    assert set(events) == {*results.table("picked_events"), "found_by"}
    assert results.table("matches")["verdict"].value_counts().to_dict() == {
        "itself": 3, "known event": 2, "new event": 3, "placed event": 1, "weaker match": 3,
    }  # fmt: skip
    assert results.table("templates")["n_events"].sum() == 4


def test_lags_move_an_event_and_a_weak_one_stays_at_its_template(results):
    events = results.table("events")
    first, other, moved, weak = (events.iloc[row] for row in (0, 2, 3, 5))
    offset_km = [KM_PER_DEGREE * (moved[key] - first[key]) for key in ("longitude", "latitude")]
    assert offset_km == pytest.approx([0.12, -0.08], abs=0.02)
    assert moved["note"].startswith("placed by correlation lags beside template")
    assert weak["note"].startswith("put at the place of template other")
    assert (weak["latitude"], weak["depth_km"]) == (other["latitude"], other["depth_km"])
    assert first["ellipse_major_km"] < moved["ellipse_major_km"] < weak["ellipse_minor_km"]
    onsets = EventsOutput().events(results)[3].p_onsets
    assert seconds(onsets["A"]) == pytest.approx(MOVED.onset_s("A", "P"), abs=0.005)


def test_magnitudes_follow_the_amplitudes(results):
    magnitudes = results.table("events")["magnitude"].to_numpy()
    expected = [np.log10(each.amplitude / 30) for each in (*HIDDEN, BARELY_PICKED)]
    assert magnitudes[3:] - magnitudes[[0, 0, 2, 0]] == pytest.approx(expected, abs=0.08)


def test_a_large_match_is_warned_of(tmp_path, cluster):
    write_inputs(tmp_path, PICKED, [Quake(160, 300)])
    picks(PICKED, magnitude=3.5).to_csv(tmp_path / "picks.csv", index=False)
    results = run(tmp_path, cluster)
    added = results.table("events").iloc[-1]
    assert added["magnitude"] - results.table("events")["magnitude"][0] == pytest.approx(
        1, abs=0.05
    )
    assert added["magnitude_error"] >= 0.15
    kinds = [each.kind for each in results.records["templates"].cautions]
    assert kinds == ["matched-events-too-large"]


def test_quakeml_and_the_report_hold_the_new_events(results, tmp_path):
    path = tmp_path / "catalogue.xml"
    path.write_bytes(results.file("catalogue.xml"))
    assert _validate(path)
    magnitudes = results.table("events")["magnitude"].tolist()
    assert read_catalogue(path)["magnitude"].tolist() == pytest.approx(magnitudes)
    assert "Новых событий: 3;" in results.file("report.html").decode()


def test_events_from_templates_do_not_lower_the_completeness(results):
    events = results.table("events")
    shocks = events.drop(columns="found_by")
    assert recurrence._found_anywhere(shocks, events)["event_id"].tolist() == list(PICKED)


def test_new_days_and_templates_compute_only_what_is_new(tmp_path, cluster):
    def new_work(keys):
        (tmp_path / "study.toml").write_text(STUDY + keys)
        before = set(tmp_path.glob("out/run/tasks/templates/*-*"))
        results = run(tmp_path, cluster)
        added = set(tmp_path.glob("out/run/tasks/templates/*-*")) - before
        return results, sorted(len(np.load(path)["__items__"]) for path in added)

    write_inputs(tmp_path, PICKED, HIDDEN)
    assert new_work('events = ["first", "twin"]')[1] == [2, 2]  # the records touch two hours
    assert new_work("")[1] == [1, 1]
    assert new_work('events = ["other", "first"]')[1] == []

    later = Quake(2 * DAY_S + 20, 30, (6.0, 0.0, 5.0), family=2)
    record(tmp_path, [later, Quake(2 * DAY_S + 60, 3)], 2 * DAY_S, 100)
    picks({**PICKED, "later": later}).to_csv(tmp_path / "picks.csv", index=False)
    grown, sizes = new_work("")
    assert sizes == [1, 1, 4]
    assert (grown.table("events")["found_by"] == "template").sum() == 4
    fresh = run(tmp_path, cluster, "fresh")
    for name in ("events", "matches", "arrivals"):
        assert grown.file(f"tables/{name}.csv") == fresh.file(f"tables/{name}.csv")


def test_given_picks_make_templates_and_shots_make_no_events(tmp_path, cluster):
    shots = [Quake(130 + 20 * count, 20, (3.0, -6.0, 1.0), family=3) for count in range(12)]
    unpicked = Quake(100, 30, ELSEWHERE, family=1)
    hidden = [Quake(60, 3), unpicked, *shots]
    write_inputs(tmp_path, {"first": PICKED["first"]}, hidden, 'picks = "mine.csv"')
    mine = {"a": PICKED["first"], "b": unpicked, "shot": shots[0], "absent": Quake(DAY_S)}
    picks(mine).to_csv(tmp_path / "mine.csv", index=False)
    results = run(tmp_path, cluster)
    assert seconds(results.table("events")["time"]) == pytest.approx([20, 60, 100], abs=0.03)
    assert (results.table("matches")["verdict"] == "steady pace").sum() == 12
    assert {each.kind for each in results.records["templates"].cautions} >= {
        "templates-match-at-steady-pace",
        "events-unfit-for-templates",
    }

    (tmp_path / "study.toml").write_text(STUDY + 'events = "frist"')
    with pytest.raises(InputError, match="no event 'frist' was picked; did you mean 'first'"):
        run(tmp_path, cluster)

    (tmp_path / "study.toml").write_text(STUDY + "band_hz = [60, 120]\nlength_s = 1")
    results = run(tmp_path, cluster)
    assert results.table("events")["event_id"].tolist() == ["first"]
    assert [each.kind for each in results.records["templates"].cautions] == ["no-templates"]

    (tmp_path / "study.toml").write_text(STUDY.replace("[detect.templates]", ""))
    results = run_stages(planned(tmp_path)[:-1], tmp_path / "out", cluster, study_inputs=())
    assert "found_by" not in results.table("events")
    assert not {"matches", "picked_events"} & set(results.table_names)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (STUDY + "length_s = 60", r"detect.templates: length_s must be from 0.769 to 15.4 s"),
        (STUDY + "threshold_mad = 0.4", r"detect.templates.threshold_mad"),
        (STUDY + 'picks = "none.csv"', r"none.csv: no such file"),
        (STUDY.split("[catalogue]")[0] + "[detect.templates]", r"give \[catalogue\] a model"),
    ],
    ids=["length", "threshold", "picks", "catalogue"],
)
def test_bad_keys_are_refused_before_any_work(tmp_path, text, message):
    write_inputs(tmp_path, {"first": PICKED["first"]}, [])
    (tmp_path / "study.toml").write_text(text)
    with pytest.raises(InputError, match=message):
        check_study(tmp_path)
