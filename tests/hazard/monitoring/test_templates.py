from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import butter, sosfreqz

from hazard import InputError
from hazard.monitoring import Segment
from hazard.monitoring.directions import components
from hazard.monitoring.templates.amplitude import amplitude_ratio
from hazard.monitoring.templates.correlation import Correlator, Pattern, unit_shapes
from hazard.monitoring.templates.matcher import Matcher
from hazard.monitoring.templates.offset import fit_offset
from hazard.monitoring.templates.records import Records, on_grid
from hazard.monitoring.templates.search import hour_span, search_hour
from hazard.monitoring.templates.sorting import Footprint, is_steady, sort_matches
from hazard.monitoring.templates.template import cut_template
from tests.cases.repeaters import CHANNELS, START, Quake, plain_sum, segment

MATCHER = Matcher()
HOUR = int(START.astype("M8[h]").astype(int))
PARENT = Quake(20.0)


def random_pattern(random, length):
    shapes = unit_shapes(random.normal(size=(3, length)))
    return Pattern(shapes, np.arange(3), random.integers(0, 2000, 3))


@pytest.mark.parametrize("length", [33, 150, 768])
def test_the_kernel_agrees_with_its_plain_twin_across_gaps_and_tiles(length):
    random = np.random.default_rng(length)
    records = random.normal(size=(3, 32 * (1025 - length) + 3000)).astype(np.float32)
    records[0, 5000:5003] = records[1, :900] = np.nan
    records[2] *= 1e-9  # as in m/s
    pattern, correlator = random_pattern(random, length), Correlator(records, length)
    total, count = plain_sum(records, pattern)
    np.testing.assert_allclose(correlator.sums([pattern])[0], total, atol=1e-5)
    np.testing.assert_array_equal(correlator.counts(pattern), count)


@pytest.mark.parametrize("gain", [1e3, 1e5, 1e8])
def test_a_huge_event_gives_the_quiet_before_it_no_false_correlation(gain):
    random = np.random.default_rng(1)
    records = random.normal(size=(3, 6000)).astype(np.float32)
    records[:, 3300:3600] *= gain
    pattern = replace(random_pattern(random, 150), delays=np.zeros(3, int))
    correlator = Correlator(records, 150)
    (ours,), (total, count) = correlator.sums([pattern]), plain_sum(records, pattern)
    is_whole = correlator.counts(pattern) == count
    assert is_whole.mean() > 0.7
    np.testing.assert_allclose(ours[is_whole], total[is_whole], atol=0.01)
    assert np.abs(ours).max() < 1


def test_a_sum_does_not_depend_on_the_other_patterns_even_in_its_last_bit():
    random = np.random.default_rng(2)
    correlator = Correlator(random.normal(size=(3, 60_000)).astype(np.float32), 150)
    patterns = [random_pattern(random, 150) for _ in range(6)]
    for together, pattern in zip(correlator.sums(patterns), patterns, strict=True):
        np.testing.assert_array_equal(together, correlator.sums([pattern])[0])


@pytest.mark.parametrize("rate_hz", [40, 50, 62.5, 100, 100.003, 250])
def test_any_rate_and_start_gives_the_filtered_wave_at_the_times_of_the_grid(rate_hz):
    times_s = 0.0037 + np.arange(round(40 * rate_hz)) / rate_hz
    counts = 1e6 + 1000 * np.sin(2 * np.pi * 7 * times_s)
    counts += 1000 * np.sin(2 * np.pi * 43 * times_s) * (rate_hz > 90)  # which aliases to 7 Hz
    values = on_grid([Segment("X", 3_700_000, rate_hz, counts)], range(500, 1500), MATCHER)
    (response,) = sosfreqz(butter(4, (2, 15), "bandpass", fs=50, output="sos"), [7], fs=50)[1]
    expected = 1000 * np.imag(response * np.exp(2j * np.pi * 7 * np.arange(500, 1500) / 50))
    np.testing.assert_allclose(values, expected, atol=3)


def found(quakes, spoil=lambda each: [each], parent=PARENT, matcher=MATCHER):
    """The parent's matches by their origin times, in 4 minutes of records."""
    span = hour_span(HOUR, matcher)
    segments = (segment(name, [parent, *quakes], length_s=240) for name in CHANNELS)
    values = np.array([on_grid(spoil(each), span, matcher) for each in segments])
    records = Records(span.start, CHANNELS, values)
    station_of = {name: name.split(".")[1] for name in CHANNELS}
    template = cut_template(
        parent.onsets(), records, matcher, station_of=station_of, components=components(CHANNELS)
    )
    (matches,) = search_hour(HOUR, records, [template], matcher)
    return {
        round(parent.origin_s + (each.start - template.start) / 50, 1): each for each in matches
    }


def test_repeats_are_found_down_to_the_noise_and_other_earthquakes_are_not():
    others = [Quake(100, 300, family=1), Quake(140, 10, (5, -3, 4), family=2)]
    matches = found([Quake(60, 3), *others, Quake(200, 1.2)])
    assert list(matches) == [20, 60, 200]
    assert matches[20].correlation == pytest.approx(1, abs=1e-5)
    ratios = [match.amplitude_ratio for match in matches.values()]
    assert ratios == pytest.approx([1, 0.1, 0.04], rel=0.15)


def test_gaps_dead_channels_spikes_and_a_new_rate_neither_make_nor_hide_events():
    repeats = [Quake(100, 5), Quake(200, 5)]

    def spoil(whole):
        station, counts = whole.channel.split(".")[1], whole.samples
        counts[6000] += 10**7  # on all channels at once
        counts[15_000:15_400] = 0  # a gap that was filled
        if station == "A":
            counts[8000:] = 17
        if station == "B":
            return [whole.part(0, 10_300), whole.part(10_350)]
        if station == "C":
            return [whole.part(0, 17_000), segment(whole.channel, repeats, 170.003, 70, 125)]
        return [whole]

    matches = found(repeats, spoil)
    assert list(matches) == [20, 100, 200]
    assert np.isfinite(matches[200].coefficients).sum() == 12
    assert np.nanmin(matches[200].coefficients[np.argsort(matches[200].coefficients)[8:]]) > 0.8


@pytest.mark.parametrize("stations", ["A", "AB"])
def test_one_or_two_loud_stations_make_no_event(stations):
    lenient = replace(MATCHER, threshold_mad=8, min_correlation=0)
    assert list(found([Quake(100, 1000, stations=stations)], matcher=lenient)) == [20]


def test_an_echo_in_the_coda_of_a_large_event_is_no_event():
    assert list(found([Quake(100, 3000), Quake(104, 900)])) == [20, 100]


def test_a_long_tone_that_is_in_the_template_too_makes_no_events():
    def spoil(whole):
        times_s = np.arange(len(whole)) / 100
        is_singing = (abs(times_s - 25) < 3.5) | (abs(times_s - 150) < 30)
        return [
            replace(whole, samples=whole.samples + 5e3 * np.sin(20 * np.pi * times_s) * is_singing)
        ]

    assert all(abs(origin_s - 20) < 1 for origin_s in found([], spoil))


@pytest.mark.parametrize(("snr", "similarity"), [(0.3, 1), (0.6, 1), (1, 1), (3, 0.5), (30, 0.4)])
def test_the_amplitude_ratio_is_unbiased_under_noise_and_for_unlike_waveforms(snr, similarity):
    random, errors = np.random.default_rng(3), []
    for _ in range(100):
        wave, other, *noises = random.normal(size=(6, 15, 80))
        ratio = amplitude_ratio(
            snr * (similarity * wave + np.sqrt(1 - similarity**2) * other) + noises[0],
            2 * wave + noises[1],  # a template that is noisy itself
            noise_powers=np.mean(noises[2] ** 2, axis=1),
            template_noise_powers=np.mean(noises[3] ** 2, axis=1),
        )
        errors.append(np.log10(ratio / (snr / 2)))
    assert abs(np.mean(errors)) < 0.05


def test_offsets_lie_within_their_errors_even_with_a_skipped_cycle():
    random, inside = np.random.default_rng(4), []
    for _ in range(200):
        rays = random.normal(size=(10, 3))
        slownesses = (
            rays / np.linalg.norm(rays, axis=1, keepdims=True) / np.tile([[6], [3.5]], (5, 1))
        )
        truth = random.normal(0, 0.1, 3)
        lags_s = slownesses @ truth + random.normal(0.01, 0.01, 10) + 0.15 * (np.arange(10) == 3)
        offset = fit_offset(lags_s, np.full(10, 0.01), slownesses, np.arange(10) // 2, spread_km=1)
        miss = (offset.shift[:3] - truth)[:2]
        inside.append(miss @ np.linalg.solve(offset.covariance[:2, :2], miss) < 4.605)
    assert 0.85 <= np.mean(inside) < 1


def test_too_few_lags_leave_the_templates_place_with_the_whole_spread():
    offset = fit_offset(
        np.ones(5) / 9, np.ones(5) / 99, np.eye(5, 3) / 4, np.arange(5), spread_km=2
    )
    assert not offset.used.any()
    assert not offset.shift.any()
    assert np.diag(offset.covariance)[:3].tolist() == [4, 4, 4]


def test_matches_are_one_event_only_if_their_waves_arrive_together():
    def event(origin_s, distances_km):
        onsets_s = origin_s + np.outer(distances_km, [1 / 6, 1 / 3.5])
        return Footprint(onsets_s, np.ones_like(onsets_s))

    west, east = [30, 40, 150, 170], [160, 150, 35, 40]
    known = [event(100, west), event(500, west)]
    p_on_s = Footprint(known[0].onsets_s[:, ::-1] + [0, 60], np.tile([1, 0.1], (4, 1)))
    matches = [event(100.3, west), event(100, east), event(101, east), p_on_s]
    matches += [event(500.1, west), event(500.2, west)]
    numbers, founding = sort_matches(matches, known, unplaced=[False, True], tolerance_s=2)
    assert numbers == [0, 2, 2, 0, 1, 1]
    assert founding == [False, True, False, False, True, False]


def test_shots_and_songs_keep_a_pace_and_aftershocks_do_not():
    random = np.random.default_rng(5)
    shots_s = 20 * np.arange(200) + random.normal(0, 0.3, 200)
    assert is_steady(shots_s[random.random(200) < 0.8])
    assert is_steady(np.cumsum(np.tile([9.0, 16.0], 20)))
    for count in random.integers(2, 300, 200):
        assert not is_steady(np.cumsum(random.exponential(15, count)))


def test_a_window_that_does_not_suit_its_band_is_refused():
    with pytest.raises(InputError, match=r"length_s must be from 10 to 110 s"):
        Matcher(band_hz=(1, 2))
