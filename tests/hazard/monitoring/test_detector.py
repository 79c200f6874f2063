"""The detector against plain twins and against a simulated campaign's truth."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import butter, sosfilt

from hazard.monitoring import Segment
from hazard.monitoring._onset_kernels import trailing_noise
from hazard.monitoring.detection import detect
from hazard.monitoring.detector import Detector
from tests.cases import detection as cases
from tests.cases.detection import station_function

RATE = 50
PUBLISHED = Detector.of("published")


def noise_with_bursts(seed, seconds=4000):
    """[station, channel, sample], with bursts of many lengths on some of the channels."""
    random = np.random.default_rng(seed)
    envelope = np.ones((4, 3, seconds))
    for start in random.integers(50, seconds, 25):
        hit = (random.random((4, 1)) < 0.6) & (random.random((4, 3)) < 0.8)
        envelope[hit, start : start + random.integers(2, 30)] = random.uniform(1.5, 6)
    counts = random.normal(0, 100, (4, 3, seconds * RATE)) * envelope.repeat(RATE, axis=2)
    return (counts + 50_000).astype(np.int32)


def functions_of(counts, detector):
    return [
        station_function(
            [
                Segment(f"XX.S..HH{axis}", 0, RATE, own)
                for axis, own in zip("12Z", station, strict=True)
            ],
            detector.characteristic,
        )
        for station in counts
    ]


def filtered(counts, band_hz):
    return sosfilt(butter(4, band_hz, "bandpass", fs=RATE, output="sos"), counts - counts[..., :1])


def true_runs(flags):
    return np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)


def published_twin(counts):
    """The blocks in which two stations hold a signal, step by step as published."""
    peaks = np.abs(filtered(counts, (2, 15))).reshape(4, 3, -1, 2 * RATE).max(axis=-1)
    peaks[..., :2] = np.nan  # the filter is still settling
    means = [np.nanmean(peaks[..., max(m - 300, 0) : m + 301], -1) for m in range(peaks.shape[-1])]
    signal = peaks > 1.7 * np.stack(means, axis=-1)
    for channel in signal.reshape(12, -1):
        for first, stop in true_runs(channel):
            channel[first:stop] = 3 <= stop - first <= 300
    on_station = signal.sum(axis=1) >= 2
    events = set()
    for first, _ in true_runs(on_station.sum(axis=0) >= 2):
        events.add(min(a for own in on_station for a, b in true_runs(own) if a <= first < b))
    return sorted(events)


@pytest.mark.parametrize("seed", range(4))
def test_the_published_preset_equals_its_plain_twin(seed):
    counts = noise_with_bursts(seed)
    events = detect(functions_of(counts, PUBLISHED), np.zeros((4, 4)), PUBLISHED).events
    assert len(events) > 3
    assert [event.time_s / 2 for event in events] == published_twin(counts)


def test_the_default_function_is_the_rms_of_scipys_filter():
    counts = noise_with_bursts(0, 300)[:1]
    (function,) = functions_of(counts, Detector())
    rms = np.sqrt((filtered(counts[0], (2, 20)).reshape(3, -1, RATE // 2) ** 2).mean(axis=-1))
    np.testing.assert_allclose(function.values[:, 6:600], rms[:, 6:], rtol=1e-5)


@pytest.mark.parametrize("dtype", [np.int32, np.float64])
@pytest.mark.parametrize("preset", ["default", "published"])
@pytest.mark.parametrize("rate_hz", [62.5, 100, 133.3])
def test_blocks_of_any_length_equal_scipys_filter(rate_hz, preset, dtype):
    function = Detector.of(preset).characteristic
    counts = np.random.default_rng(0).normal(1e6, 100, round(400 * rate_hz)).astype(dtype)
    sections = butter(4, function.band_hz, "bandpass", fs=rate_hz, output="sos")
    blocks = range(10, int(390 / function.block_s))
    edges = np.ceil(np.arange(blocks.start, blocks.stop + 1) * function.block_s * rate_hz - 1e-6)
    pieces = np.split(sosfilt(sections, counts - counts[0]), edges.astype(int))[1:-1]
    levels = [np.abs(p).max() if preset == "published" else np.mean(p**2) ** 0.5 for p in pieces]
    values = function.values([Segment("XX.S..HHZ", 0, rate_hz, counts)], blocks)
    np.testing.assert_allclose(values, levels, rtol=1e-6)


def test_a_flat_record_has_no_peaks():
    flat = Segment("XX.S..HHZ", 0, RATE, np.full(4000 * RATE, 123, np.int32))
    assert not PUBLISHED.characteristic.values([flat], range(5, 1990)).any()


def test_a_spike_and_a_flat_stretch_have_no_rms_while_the_filter_rings():
    counts = noise_with_bursts(0, 300)[0, 0]
    counts[100 * RATE + 10] += 1_000_000
    counts[200 * RATE - 1 : 202 * RATE] = counts[200 * RATE - 1]
    values = Detector().characteristic.values([Segment("XX.S..HHZ", 0, RATE, counts)], range(590))
    spoilt = [*range(6), *range(200, 207), *range(400, 410)]
    assert np.flatnonzero(np.isnan(values)).tolist() == spoilt


def test_the_trailing_noise_equals_its_plain_twin():
    function = np.random.default_rng(0).integers(1, 9, 4000).astype(np.float32)  # with many ties
    function[np.r_[0:4000:97, 1000:1200]] = np.nan
    means, noise = function.reshape(-1, 4).mean(axis=1), np.empty(1000, np.float32)
    trailing_noise(function, 4, 15, 1.25, noise)
    for index in range(3, len(noise)):
        window = means[max(index - 16, 0) : index - 1]
        held = np.sort(window[np.isfinite(window)])
        median = held[len(held) // 2] if len(held) >= 2 else np.nan
        np.testing.assert_equal(noise[index], min(median, 1.25 * window[-2:].max()))


def test_a_simulated_campaign_with_every_kind_of_noise():
    finders = {name: cases.FINDERS[name] for name in ("default", "published")}
    default, published = cases.scores(cases.campaign_days(2, seed=2), finders).values()
    assert default.found >= 0.95 * default.clear > 4
    assert default.false <= 1
    assert published.found < default.found


def test_real_earthquakes_planted_in_real_seabed_noise(reference):
    (score,) = cases.scores(
        cases.planted(reference), {"default": cases.FINDERS["default"]}
    ).values()
    assert score.found >= 0.95 * score.clear > 20
    assert score.false <= 0.05 * score.detections


def test_air_guns_are_set_aside_and_an_earthquake_among_them_is_kept():
    envelope = np.ones(2000)
    envelope[100:1900:20] = 12
    envelope[1006:1012] = 60
    counts = np.random.default_rng(0).normal(0, 100, (4, 3, 2000 * RATE)) * envelope.repeat(RATE)
    detector = replace(Detector(), tolerance_s=3.0)
    events, shots, _ = detect(functions_of(counts, detector), np.full((4, 4), 3.0), detector)
    assert [event.time_s for event in events] == [1006]
    assert len(shots) > 4 * 85
