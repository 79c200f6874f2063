"""Amplitudes against closed forms, and magnitudes against catalogues whose sizes are known."""

import numpy as np
import pandas as pd
import pytest

from hazard._cautions import Weight, collected_cautions
from hazard.formats.catalogues.quakeml_writer import quakeml
from hazard.formats.picks import read_picks
from hazard.monitoring import Segment, Station
from hazard.monitoring.events._coda import coda_duration
from hazard.monitoring.events.amplitudes import Span, caution_of_channels, measure, wave_spans
from hazard.monitoring.events.magnitude import LocalScale
from hazard.monitoring.events.sizing import MagnitudeSettings, sized_catalogue
from hazard.monitoring.events.wadati import pooled_vp_vs
from hazard.monitoring.instruments import Response

NS = 10**9
SPAN = Span(p_ns=20 * NS, s_ns=24 * NS, intruder_ns=24 * NS, next_ns=56 * NS)
TIME_S = np.arange(6000) / 100
GEOPHONE = Response(gain=1e9, zeros=((0, 0),) * 3, poles=((-19.8, 20.2), (-19.8, -20.2)))  # 4.5 Hz


def burst(response, frequency_hz, displacement_nm, at_s=25.5):
    """Counts of a sine that swells and fades over about two seconds."""
    ground_m = 1e-9 * displacement_nm * np.sin(2 * np.pi * frequency_hz * TIME_S)
    ground_m *= np.exp(-(((TIME_S - at_s) / 1.0) ** 2))
    gain = response.at(np.fft.rfftfreq(len(TIME_S), 0.01))
    return np.fft.irfft(np.fft.rfft(ground_m) * gain)


def wood_anderson_gain(frequency_hz):
    ratio = 0.8 * frequency_hz
    return ratio**2 / np.hypot(1 - ratio**2, 2 * 0.7 * ratio)


def measured(sensors, span=SPAN, usual_noise=1.0, cut=slice(0), seed=0):
    """`sensors` has the counts and the response of each instrument code."""
    noise = np.random.default_rng(seed).standard_normal(len(TIME_S))
    segments = []
    for code, (counts, _) in sensors.items():
        for axis in "ZNE":
            whole = Segment(
                f"XX.A..{code}{axis}", 0, 100.0, counts + noise * (np.ptp(counts) < 1e5)
            )
            segments += [whole.part(0, cut.start or 0), whole.part(cut.stop, len(whole))]
    return measure(
        segments,
        span,
        response_of=lambda channel: sensors[channel[-3:-1]][1],
        usual_noise_counts={segment.channel: usual_noise for segment in segments},
        dips_deg={},
    )


@pytest.mark.parametrize("frequency_hz", [2, 5, 12])
@pytest.mark.parametrize(
    "response", [Response.flat(1e9), GEOPHONE, Response.flat(4e7, derivative=2)]
)
def test_any_sensor_gives_the_wood_anderson_swing(response, frequency_hz):
    amplitude = measured({"HH": (burst(response, frequency_hz, 500), response)})
    assert amplitude.amplitude_nm == pytest.approx(500 * wood_anderson_gain(frequency_hz), rel=0.04)
    assert not amplitude.clipped


def test_microseisms_and_a_tiny_gap_do_not_spoil_a_small_event():
    flat = Response.flat(1e9)
    counts = burst(flat, 10, 5) + 3000 * np.sin(2 * np.pi * 0.2 * TIME_S)
    amplitude = measured({"HH": (counts, flat)}, cut=slice(2440, 2442))
    assert amplitude.amplitude_nm == pytest.approx(5, rel=0.1)
    assert np.isnan(measured({"HH": (counts, flat)}, cut=slice(2500, 2600)).amplitude_nm)


def test_noise_alone_seldom_has_an_amplitude_and_is_judged_by_the_usual_level():
    flat = Response.flat(1e9)
    sizes = [measured({"HH": (0 * TIME_S, flat)}, seed=seed).amplitude_nm for seed in range(40)]
    assert np.isfinite(sizes).mean() < 0.15
    band_rms = np.sqrt(13 / 50)  # of white noise, from 2 to 15 Hz
    assert measured({"HH": (0 * TIME_S, flat)}, usual_noise=band_rms).is_quiet
    assert not measured({"HH": (0 * TIME_S, flat)}, usual_noise=band_rms / 2).is_quiet


def test_an_accelerometer_stands_in_for_a_clipped_seismometer():
    flat, strong = Response.flat(1e9), Response.flat(2e5, derivative=2)
    sensors = {"HH": (burst(flat, 5, 3e5).clip(-2e6, 2e6), flat)}
    assert measured(sensors).clipped
    both = measured({**sensors, "HN": (burst(strong, 5, 3e5), strong)})
    assert (both.amplitude_nm, both.clipped) == (pytest.approx(3e5, rel=0.04), False)


def test_a_larger_event_that_follows_is_not_measured_for_the_smaller():
    picks = pd.DataFrame(
        [("a", "P", 20), ("a", "S", 22), ("b", "P", 25.5), ("b", "S", 27.5)],
        columns=["event_id", "phase", "time"],
    ).assign(station="A", time=lambda table: pd.to_datetime(table["time"], unit="s"))
    counts = burst(GEOPHONE, 8, 100, at_s=23) + burst(GEOPHONE, 8, 1e4, at_s=29)
    spans = map(Span._make, wave_spans(picks)[list(Span._fields)].to_numpy())
    found = [measured({"EH": (counts, GEOPHONE)}, span).amplitude_nm for span in spans]
    assert found == pytest.approx([100, 1e4], rel=0.05)


def of_channels(channels, response):
    """The amplitude from the counts of each channel, and the cautions by their kinds."""
    amplitude = measure(
        [Segment(f"XX.A..{code}", 0, 100.0, counts) for code, counts in channels.items()],
        SPAN,
        response_of=lambda _: response,
        usual_noise_counts={},
        dips_deg={},
    )
    with collected_cautions() as cautions:
        caution_of_channels(pd.DataFrame([amplitude]).assign(station="A"))
    return amplitude, {each.kind: each for each in cautions}


@pytest.mark.parametrize(("dead", "expected_nm"), [("N", 500), ("NE", 250)])
def test_a_dead_horizontal_is_named_and_left_out(dead, expected_nm):
    flat = Response.flat(1e9)
    for seed in range(20):
        noise = np.random.default_rng(seed).integers(-2, 3, (3, len(TIME_S)))
        channels = {
            f"HH{axis}": own + (axis not in dead) * burst(flat, 5, nm)
            for axis, nm, own in zip("ZNE", (250, 500, 500), noise, strict=True)
        }
        amplitude, cautions = of_channels(channels, flat)
        assert amplitude.amplitude_nm == pytest.approx(expected_nm, rel=0.04)
        assert "XX.A..HHN" in str(cautions["channels-without-signal"])
        assert ("amplitudes-from-verticals" in cautions) == (dead == "NE")


def test_unequal_horizontals_give_their_geometric_mean():
    flat = Response.flat(1e9)
    channels = {"HHN": burst(flat, 5, 200), "HHE": burst(flat, 5, 800)}
    amplitude, cautions = of_channels(channels, flat)
    assert (amplitude.amplitude_nm, cautions) == (pytest.approx(400, rel=0.04), {})


@pytest.mark.parametrize(
    ("code", "response", "kinds"),
    [
        ("EHN", Response.flat(1e9), ["responses-taken-as-flat"]),
        ("N", Response.flat(1e9), ["responses-taken-as-flat"]),
        ("HHN", Response.flat(1e9), []),
        ("ENN", Response.flat(4e7, derivative=2), []),
        ("EHN", GEOPHONE, []),
        ("EHZ", GEOPHONE, ["amplitudes-from-verticals"]),
    ],
)
def test_an_unknown_corner_and_a_lone_vertical_are_warned_of(code, response, kinds):
    assert list(of_channels({code: burst(response, 5, 500)}, response)[1]) == kinds


@pytest.mark.parametrize("main_p_s", [19.9, 22.5, 23.6, 23.95])
def test_a_small_event_does_not_take_the_p_wave_of_a_large_one(main_p_s):
    picks = pd.DataFrame(
        [("a", "P", 20), ("a", "S", 24), ("b", "P", main_p_s), ("b", "S", 30)],
        columns=["event_id", "phase", "time"],
    ).assign(station="A", time=lambda table: pd.to_datetime(table["time"], unit="s"))
    flat, since_s = Response.flat(1e9), np.maximum(TIME_S - main_p_s, 0)
    main_p = 3e5 * since_s * np.exp(-2 * since_s) * np.sin(50 * TIME_S)
    counts = burst(flat, 8, 10, at_s=25) + main_p + burst(flat, 8, 1e4, at_s=32)
    spans = wave_spans(picks).sort_values("row")[list(Span._fields)].to_numpy()
    small, large = (measured({"HH": (counts, flat)}, Span(*span)).amplitude_nm for span in spans)
    assert not small > 20
    assert large == pytest.approx(1e4, rel=0.05)


STATIONS = [Station(code, 0, 0) for code in "ABCD"]
DEFAULT_SCALE = "magnitudes-on-default-coda-scale"
GROUND = np.array([0.3, -0.3, 0.2, -0.2])


def catalogue(calibrated="ABCD", count=40, seed=0):
    """Events of known ML, with amplitudes by Hutton and Boore's own form, in mm of trace."""
    random = np.random.default_rng(seed)
    events = pd.DataFrame(
        {
            "event_id": [f"e{number}" for number in range(count)],
            "time": pd.date_range("2024-01-01", periods=count, freq="h"),
            "magnitude": np.linspace(0.6, 4, count),
        }
    ).assign(
        longitude=0.0, latitude=0.0, depth_km=10.0, magnitude_type="ML", constrained=True,
        coda_cut=False, kind="local", note="",
    )  # fmt: skip
    picks = events[["event_id", "time"]].merge(pd.DataFrame({"station": list("ABCD")}), how="cross")
    sizes, distance_km = (
        np.repeat(events["magnitude"].to_numpy(), 4),
        random.uniform(5, 150, 4 * count),
    )
    range_km = np.hypot(distance_km, 10)
    lg_mm = sizes - 3 - 1.11 * np.log10(range_km / 100) - 0.00189 * (range_km - 100)
    nm = 1e6 / 2080 * 10 ** (lg_mm + np.tile(GROUND, count) + random.normal(0, 0.05, 4 * count))
    has_response = picks["station"].isin(list(calibrated))
    picks = picks.assign(
        phase="P",
        amplitude_nm=np.where(has_response, nm, np.nan),
        amplitude_counts=np.where(has_response, np.nan, nm * np.tile([3, 40, 500, 0.1], count)),
        clipped=False,
    )
    arrivals = picks[["event_id", "station", "phase", "time"]].assign(
        use=True, weight=1.0, residual_s=0.0, distance_km=distance_km, coda_s=np.nan,
        coda_cut=False, magnitude=np.nan, uncertainty_s=0.1,
    )  # fmt: skip
    return events, arrivals, picks


def sized(events, arrivals, picks, **settings):
    with collected_cautions() as cautions:
        result = sized_catalogue(
            events, arrivals.combine_first(picks), STATIONS, MagnitudeSettings(**settings)
        )
    return result, {each.kind for each in cautions}


def said(events, arrivals, picks, simulated=False, **settings):
    """The cautions, by their kinds."""
    with collected_cautions() as cautions:
        sized_catalogue(
            events,
            arrivals.combine_first(picks),
            STATIONS,
            MagnitudeSettings(**settings),
            simulated=simulated,
        )
    return {each.kind: each for each in cautions}


def with_codas(arrivals, events, whole):
    """Codas that give each event's size if they are whole, and 3 less if they are cut."""
    is_cut = ~arrivals["event_id"].isin(events["event_id"][whole])
    sizes = np.repeat(events["magnitude"].to_numpy(), 4)
    return arrivals.assign(coda_s=90.0, coda_cut=is_cut, magnitude=sizes - 3 * is_cut)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("calibrated", ["ABCD", "AB"])
def test_ml_and_station_terms_come_back_though_stations_miss_events(calibrated, seed):
    events, arrivals, picks = catalogue(calibrated, seed=seed)
    kept = np.random.default_rng(seed).random(len(picks)) < 0.75
    result, cautions = sized(events, arrivals[kept], picks[kept])
    found = result.events.dropna(subset="magnitude")
    assert (found["magnitude"] - events["magnitude"]).abs().max() < 0.15
    assert (set(found["magnitude_type"]), cautions - {"events-without-magnitude"}) == (
        {"ML"},
        set(),
    )
    assert result.terms["term"][:2].tolist() == pytest.approx(-GROUND[:2], abs=0.04)


def test_a_given_scale_and_term_set_the_level():
    events, arrivals, picks = catalogue()
    scale = LocalScale(constant=-1.59, station_terms={"A": 0.0})
    found = sized(events, arrivals, picks, local_scale=scale)[0].events
    assert (found["magnitude"] - events["magnitude"]).mean() == pytest.approx(0.5 + 0.3, abs=0.03)


def test_a_response_in_the_wrong_unit_is_named_and_moves_nothing():
    events, arrivals, picks = catalogue()
    picks.loc[picks["station"] == "D", "amplitude_nm"] *= 1000
    result, cautions = sized(events, arrivals, picks)
    assert (result.events["magnitude"] - events["magnitude"]).abs().mean() < 0.1
    assert cautions == {"responses-at-odds"}


def test_counts_are_tied_to_reference_events_or_codas_or_else_give_nothing():
    events, arrivals, picks = catalogue(calibrated="")
    timed = with_codas(arrivals, events, slice(4, 10))
    for readings, references, name, warning in (
        (arrivals, events[20:23], "ratio-reference", "magnitudes-tied-to-references"),
        (timed, None, "ratio-coda", DEFAULT_SCALE),
    ):
        result, cautions = sized(events, readings, picks, references=references)
        assert (result.events["magnitude"] - events["magnitude"]).abs().max() < 0.15
        assert (set(result.events["magnitude_type"]), cautions) == ({name}, {warning})
    late = events.assign(time=events["time"] + pd.Timedelta(minutes=1))
    result, cautions = sized(events, arrivals, picks, references=late)
    assert result.events["magnitude"].isna().all()
    assert "reference-events-unmatched" in cautions


def test_a_given_duration_scale_holds_for_whole_codas_and_a_cut_one_gives_no_number():
    events, arrivals, picks = catalogue()
    arrivals = with_codas(arrivals, events, slice(0, 20))
    found = sized(events, arrivals, picks, has_duration_scale=True)[0].events
    assert found["magnitude_type"].tolist() == ["Md"] * 20 + ["ratio-coda"] * 20
    assert (found["magnitude"] - events["magnitude"]).abs().max() < 0.15
    bare = picks.drop(columns=["amplitude_nm", "amplitude_counts", "clipped"])
    result, cautions = sized(events.assign(coda_cut=events.index >= 20), arrivals, bare)
    assert result.events["magnitude"].isna().tolist() == [False] * 20 + [True] * 20
    assert cautions == {"events-without-magnitude", DEFAULT_SCALE}


def test_clipped_records_are_left_out_and_a_bound_is_warned_of_or_replaced():
    events, arrivals, picks = catalogue()
    picks.loc[[152, 153, 156, 157, 158, 159], "clipped"] = True
    picks.loc[picks["clipped"], "amplitude_nm"] *= 0.1
    events.loc[39, "magnitude"] = 6.4
    picks.loc[156:, "amplitude_nm"] *= 10**2.4
    result, cautions = sized(events, arrivals, picks)
    assert result.events["magnitude"][38:].tolist() == pytest.approx([3.91, 5.4], abs=0.1)
    assert (result.events["clipped"][38:].tolist(), cautions) == (
        [False, True],
        {"magnitudes-saturated"},
    )
    result, cautions = sized(
        events, arrivals, picks, references=events[39:].assign(magnitude_type="Mw")
    )
    assert result.events.loc[39, ["magnitude", "magnitude_type"]].tolist() == [6.4, "Mw"]
    assert not cautions


def test_a_reading_that_missed_the_peak_gives_way_to_the_clipped_ones():
    events, arrivals, picks = catalogue()
    picks.loc[156:158, "clipped"] = True
    picks.loc[156:, "amplitude_nm"] *= [100, 100, 100, 0.3]
    result, cautions = sized(events, arrivals, picks)
    assert result.events.loc[39, "magnitude"] == pytest.approx(6, abs=0.1)
    assert (result.events.loc[39, "clipped"], cautions) == (True, {"magnitudes-saturated"})


@pytest.mark.parametrize(("later_s", "expected"), [(2, 1.04), (60, 3.0)])
def test_a_larger_event_lends_no_peak_where_it_has_no_pick(later_s, expected):
    """Three stations read 3 for an event of 1.04. They lack the picks of a later one, of 4."""
    events, arrivals, picks = catalogue()
    events.loc[39, "time"] = events.loc[5, "time"] + pd.Timedelta(seconds=later_s)
    arrivals.loc[20:23, "time"] += pd.Timedelta(milliseconds=1670)
    arrivals.loc[20:23, "distance_km"] = 0.0
    nm_at_10_km = 10 ** (np.array([1.04, 3, 3, 3]) + GROUND + 2.09 - 1.11 - 0.0189)
    picks.loc[20:23, "amplitude_nm"] = nm_at_10_km
    found = sized(events, arrivals[:157], picks[:157])[0].events["magnitude"]
    assert found[[5, 39]].tolist() == pytest.approx([expected, 4], abs=0.1)


def test_an_erratic_station_is_named():
    events, arrivals, picks = catalogue()
    picks.loc[2::8, "amplitude_nm"] /= 20
    assert " at C scatter" in str(said(events, arrivals, picks)["station-magnitudes-erratic"])


@pytest.mark.parametrize(("coda_s", "is_whole"), [(15.0, False), (22.0, True)])
def test_a_coda_must_outlast_twice_the_travel_time_of_s(coda_s, is_whole):
    """At 50 km, P takes 8.3 s and S 14.4 s: twice the latter is 20.5 s after P."""
    events, arrivals, picks = catalogue(calibrated="")
    arrivals = with_codas(arrivals, events, slice(None)).assign(coda_s=coda_s, distance_km=49.0)
    result, cautions = sized(events, arrivals, picks)
    assert result.events["magnitude"].notna().any() == is_whole
    assert cautions == {DEFAULT_SCALE if is_whole else "events-without-magnitude"}
    bare = picks.drop(columns=["amplitude_counts"])
    assert set(sized(events, arrivals, bare)[0].events["magnitude_type"]) == {"Md"}


@pytest.mark.parametrize("lacking", [[], ["amplitude_counts"]])
def test_real_magnitudes_on_the_default_duration_scale_draw_a_weighty_warning(lacking):
    events, arrivals, picks = catalogue(calibrated="")
    tables = events, with_codas(arrivals, events, slice(None)), picks.drop(columns=lacking)
    warning = said(*tables)[DEFAULT_SCALE]
    assert (warning.weight, "3 units" in str(warning)) == (Weight.DESIGN, True)
    assert DEFAULT_SCALE not in said(*tables, simulated=True) | said(
        *tables, has_duration_scale=True
    )


@pytest.mark.parametrize(("length_s", "is_cut"), [(33, True), (60, False)])
def test_a_lull_at_the_end_of_a_record_is_not_the_end_of_the_coda(length_s, is_cut):
    """The waves last from 20 to 40 s, with a lull from 30 to 33 s."""
    is_loud = (TIME_S > 20) & (TIME_S < 40) & ((TIME_S < 30) | (TIME_S > 33))
    samples = np.random.default_rng(0).standard_normal((3, len(TIME_S))) * (1 + 9 * is_loud)
    found = coda_duration(samples[:, : 100 * length_s].copy(), 100.0, (2, 15), (20, 22), np.inf)
    assert found[1] == is_cut


def test_a_clipped_reference_event_is_said_to_set_no_level():
    events, arrivals, picks = catalogue(calibrated="")
    picks.loc[156:, "clipped"] = True
    cautions = said(events, with_codas(arrivals, events, slice(20)), picks, references=events[39:])
    assert set(cautions) == {"reference-events-unusable", DEFAULT_SCALE}
    assert all("not clipped" in each.remedy.english for each in cautions.values())


def test_one_who_gave_responses_is_not_told_to_give_them():
    events, arrivals, picks = catalogue()
    picks.loc[:3, "amplitude_nm"] = np.nan
    assert "responses" not in str(said(events, arrivals, picks)["events-without-magnitude"])


def test_false_events_do_not_pull_the_pooled_vp_vs():
    random = np.random.default_rng(0)
    p_s = random.uniform(1, 6, (12, 8))
    s_s = 1.73 * p_s + random.normal(0, 0.05, p_s.shape)
    p_s[0] *= 10
    s_s[0] = p_s[0] + 3
    event = np.repeat(range(12), 8)
    assert pooled_vp_vs(event, p_s.ravel(), s_s.ravel()) == pytest.approx(1.73, abs=0.015)


def test_a_whale_has_no_magnitude():
    events, arrivals, picks = catalogue()
    events.loc[3, "kind"] = "whale"
    assert sized(events, arrivals, picks)[0].events["magnitude"].isna().tolist() == [
        number == 3 for number in range(40)
    ]


def test_amplitudes_come_back_from_quakeml(tmp_path):
    events, arrivals, picks = catalogue("AB", count=6)
    picks.loc[[0, 7], "clipped"] = True
    result, _ = sized(events, arrivals, picks)
    (tmp_path / "events.xml").write_text(quakeml(result.events, result.arrivals))
    columns = ["amplitude_nm", "amplitude_counts", "clipped"]
    pd.testing.assert_frame_equal(read_picks(tmp_path / "events.xml")[columns], picks[columns])
