from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from hazard import InputError
from hazard.monitoring import StationWindow
from hazard.monitoring.events import PickerSettings, pick_event
from hazard.monitoring.events.sequence import (
    DetectedEvent,
    Trigger,
    are_of_use,
    pick_detection,
    without_repeats,
)
from tests.cases import catalogue_real as real

START = np.datetime64("2024-01-01", "us")
SECOND = np.timedelta64(1, "s")
TRIGGER = START + 22 * SECOND
TRAVEL_S = {"A": 2.0, "B": 2.7, "C": 3.5, "D": 4.4}
ONSETS_S = {
    (station, phase): 20 + factor * travel_s
    for station, travel_s in TRAVEL_S.items()
    for phase, factor in (("P", 1), ("S", 1.75))
}
DECAY_S = 6.0


def records(seed=0, size=30.0, rate_hz=100.0):
    """Unit noise on a large offset, a steep P, and a larger S whose coda decays."""
    random = np.random.default_rng(seed)
    seconds = np.arange(0, 90, 1 / rate_hz)
    windows = []
    for station in TRAVEL_S:
        motion = random.normal(4e5, 1, (3, len(seconds)))
        for phase, shares, decay_s in (("P", (0.5, 0.1, 0.1), 1.0), ("S", (0.4, 1, 1), DECAY_S)):
            lapse = seconds - ONSETS_S[station, phase]
            envelope = size * (lapse >= 0) * np.exp(-np.abs(lapse) / decay_s)
            motion += np.outer(shares, envelope) * random.normal(size=motion.shape)
        windows.append(StationWindow(station, START, rate_hz, motion[0], tuple(motion[1:])))
    return windows


def errors_s(picks):
    return {
        (pick.station, pick.phase): (pick.time - START) / SECOND
        - ONSETS_S[pick.station, pick.phase]
        for pick in picks
    }


def turned(record):
    x, y = record.horizontals
    return replace(record, horizontals=(0.6 * x + 0.8 * y, 0.6 * y - 0.8 * x))


def with_gap(record):
    vertical = record.vertical.copy()
    vertical[300:500] = np.nan
    return replace(record, vertical=vertical)


@pytest.mark.parametrize(
    "change",
    [
        lambda record: record,
        lambda record: replace(record, horizontals=record.horizontals[:1]),
        lambda record: replace(record, horizontals=(record.horizontals[0], np.zeros(9000))),
        lambda record: replace(record, vertical=None, pressure=1e3 * record.vertical),
        lambda record: replace(record, vertical=None),
        with_gap,
    ],
    ids=["whole", "one horizontal", "dead horizontal", "hydrophone", "no vertical", "gap"],
)
def test_onsets_are_found(change):
    found = errors_s(pick_event([change(record) for record in records(size=60)], TRIGGER))
    assert found.keys() == ONSETS_S.keys()
    assert np.abs(list(found.values())).max() <= 0.05


def test_a_vertical_alone_gives_p():
    found = errors_s(pick_event([replace(each, horizontals=()) for each in records()], TRIGGER))
    assert max(abs(found[station, "P"]) for station in TRAVEL_S) <= 0.05


def test_orientation_and_gain_change_nothing():
    plain = errors_s(pick_event(records(), TRIGGER))
    assert errors_s(pick_event([turned(record) for record in records()], TRIGGER)) == plain
    small = [
        replace(
            each,
            vertical=1e-9 * each.vertical,
            horizontals=tuple(1e-9 * np.array(each.horizontals)),
        )
        for each in records()
    ]
    assert errors_s(pick_event(small, TRIGGER)) == plain


def test_a_trigger_on_s_still_finds_p():
    assert errors_s(pick_event(records(), START + 24 * SECOND)).keys() == ONSETS_S.keys()


def test_uncertainty_grows_with_noise_and_covers_the_error():
    spreads = []
    for size in (50, 6):
        picks = [pick_event(records(seed, size), TRIGGER) for seed in range(10)]
        errors = np.abs([error for each in picks for error in errors_s(each).values()])
        stated = np.array([pick.uncertainty_s for each in picks for pick in each])
        assert np.mean(errors <= 2 * stated) >= 0.85
        spreads.append(stated.mean())
    assert spreads[1] > 1.3 * spreads[0]


def test_noise_gives_too_few_picks_to_locate():
    assert max(len(pick_event(records(seed, size=0), TRIGGER)) for seed in range(10)) < 4


def test_nothing_to_pick():
    flat = StationWindow("A", START, 100.0, np.zeros(5000), (np.full(5000, np.nan),))
    assert pick_event([]) == pick_event([flat]) == pick_event([flat], TRIGGER) == []


def test_coda_ends_at_one_and_a_half_times_the_noise():
    fading_s = DECAY_S / 2 * np.log(30**2 * (0.4**2 + 1 + 1) / 3 / (1.5**2 - 1))
    for pick in pick_event(records(), TRIGGER):
        if pick.phase == "P":
            assert pick.coda_s == pytest.approx(0.75 * TRAVEL_S[pick.station] + fading_s, rel=0.08)
            assert not pick.coda_cut


def test_the_next_event_cuts_the_coda():
    first = pick_event(records(), TRIGGER, next_event=START + 34 * SECOND)[0]
    assert first.coda_cut
    assert first.coda_s == pytest.approx(12, abs=0.1)


def test_a_long_coda_is_followed_beyond_its_detection():
    def read(start, end):
        kept = slice(round(100 * (end - START) / SECOND))
        return [
            replace(each, vertical=each.vertical[kept], horizontals=(each.horizontals[0][kept],))
            for each in records(size=3000)
        ]

    event = DetectedEvent("one", "unknown", 2.0, (Trigger("A", TRIGGER),))
    first = pick_detection(read, event, PickerSettings())[0]
    assert first.coda_s > 40
    assert not first.coda_cut


def test_one_earthquake_detected_twice_is_kept_once():
    events = {"weak": records()[:2], "whole": records(), "again": records()}
    rows = [
        {"event_id": name, **vars(pick)}
        for name, each in events.items()
        for pick in pick_event(each, TRIGGER)
    ]
    later = pd.DataFrame(rows[-8:]).assign(event_id="later", time=lambda t: t["time"] + 60 * SECOND)
    picks = pd.concat([pd.DataFrame(rows), later], ignore_index=True)
    assert without_repeats(picks)["event_id"].tolist() == ["whole"] * 8 + ["later"] * 8


def test_settings_are_checked():
    with pytest.raises(InputError, match="low, high"):
        PickerSettings(band_hz=(20, 2))


def test_alpine_fault_picks_agree_apart_from_the_analysts_lead(reference):
    records, known = real.alpine_fault(reference)
    ours = real.pick_differences_s(records, known)
    assert (ours.abs() <= real.MATCH_S).sum() >= 250  # ObsPy's ar_pick matches 235
    # The analysts' times precede the first breaks of the raw samples by a constant.
    lag_s = np.median(real.first_break_lags_s(records, known))
    assert lag_s == pytest.approx(0.12, abs=0.005)
    assert (ours["P"] - lag_s).abs().median() <= 0.05
    assert (ours["S"] - lag_s).abs().median() <= 0.10


def test_seabed_picks(reference):
    differences_s = real.pick_differences_s(*real.endeavour(reference)).abs()
    assert differences_s["P"].median() <= 0.05
    assert differences_s["S"].median() <= 0.10
    assert (differences_s <= real.MATCH_S).mean() >= 0.8


@pytest.mark.parametrize(("sharp", "is_used"), [(4, True), (5, False)])
def test_a_blunt_pick_is_used_only_where_the_sharp_ones_are_too_few(sharp, is_used):
    picks = pd.DataFrame(
        {"event_id": "a", "station": list("ABCABD")[-sharp - 1 :], "uncertainty_s": 0.05}
    )
    picks.loc[sharp, "uncertainty_s"] = 0.4
    assert are_of_use(picks).tolist() == [True] * sharp + [is_used]
