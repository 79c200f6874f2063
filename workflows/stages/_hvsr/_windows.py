"""The task of spectral ratios: from stretches of record to sums, and from sums to tables."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from hazard._errors import InputError
from hazard._units import Floats
from hazard.formats.waveforms import read_segments
from hazard.monitoring import StationWindow
from hazard.monitoring._stations import station_names
from hazard.monitoring._windows import station_window
from hazard.site._increments import amplitude_increment
from hazard.site._ratios import Ratio, Smoothing, amplitudes, cut_windows, usable_windows
from hazard.site._statistics import log_moments, median
from workflows.study._hvsr import RatioSettings

if TYPE_CHECKING:
    from workflows.storage.archive import Archive

SECOND = np.timedelta64(1_000_000_000, "ns")

Sums = Mapping[str, Floats]


@dataclass(frozen=True)
class Stretch:
    """Some time at a station, and when the same waves reach the reference station."""

    start: np.datetime64
    reference_start: np.datetime64
    duration_s: float


@dataclass(frozen=True)
class Job:
    """Stretches of one station's record, in an archive or in memory."""

    station: str
    stretches: tuple[Stretch, ...]
    records: "Archive | Mapping[str, StationWindow]"

    def windows(
        self, station: str, start: np.datetime64, duration_s: float, window_s: float
    ) -> tuple[Floats, float] | None:
        """Samples [vertical and horizontals, window, time] with NaN in gaps, and their rate."""
        if isinstance(self.records, Mapping):
            record = self.records.get(station)
        else:
            record = self.records.window(station, start, start + duration_s * SECOND)
        if record is None or record.vertical is None or not record.horizontals:
            return None
        count = int(duration_s / window_s + 1e-6) * max(round(window_s * record.rate_hz), 2)
        channels = np.full((1 + len(record.horizontals), count), np.nan)
        lag = round((record.start - start) / SECOND * record.rate_hz)
        first, stop = max(lag, 0), min(lag + len(record.vertical), count)
        if first >= stop:
            return None
        for row, samples in zip(channels, (record.vertical, *record.horizontals), strict=True):
            row[first:stop] = samples[first - lag : stop - lag]
        return cut_windows(channels, record.rate_hz, window_s), record.rate_hz


def read_stations(paths: Sequence[Path]) -> dict[str, StationWindow]:
    """The stations in waveform files. A station's components may be in different files."""
    segments = [segment for path in paths for segment in read_segments(path)]
    names = station_names(segment.channel for segment in segments)
    by_station = defaultdict(list)
    for segment in segments:
        by_station[names[segment.channel]].append(segment)
    windows = (station_window(name, own) for name, own in sorted(by_station.items()))
    whole = {w.station: w for w in windows if w and w.vertical is not None and w.horizontals}
    if not whole:
        raise InputError(
            f"{paths[0]}: no station has both a vertical and a horizontal channel; give the files "
            "of all its components"
        )
    return whole


def whole_record(station: str, records: Mapping[str, StationWindow]) -> Job:
    """The job of all that files hold for a station."""
    record = records[station]
    duration_s = len(record.horizontals[0]) / record.rate_hz
    return Job(station, (Stretch(record.start, record.start, duration_s),), records)


def smoothing_of(settings: RatioSettings) -> Smoothing:
    """The band and the smoothing of the spectra."""
    return Smoothing(*settings.band_hz, settings.smoothing)


def measure(job: Job, settings: RatioSettings) -> dict[str, Any]:
    """Sums of H/V, and of the horizontals over those of the reference station."""
    return added(_measure(job, stretch, settings) for stretch in job.stretches)


def added(parts: Iterable[Sums]) -> dict[str, Floats]:
    """The sums of several sets of windows."""
    totals: dict[str, Floats] = {}
    for part in parts:
        totals |= {name: totals.get(name, 0) + each for name, each in part.items()}
    return totals


def _measure(job: Job, stretch: Stretch, settings: RatioSettings) -> Sums:
    smoothing, length_s = smoothing_of(settings), settings.length_s
    own = job.windows(job.station, stretch.start, stretch.duration_s, length_s)
    if own is None or not (usable := usable_windows(*own, settings.max_sta_lta)).any():
        return {}
    windows, rate_hz = own[0][:, usable], own[1]
    horizontal = smoothing.spectra(windows[1:], rate_hz)
    hv = Ratio.of(smoothing.frequencies_hz, horizontal, smoothing.spectra(windows[:1], rate_hz))
    sums = {"hv": hv.log_sums, "hv_peaks": hv.peak_sums}
    station = settings.reference_station
    if station is None or station == job.station or np.isnat(stretch.reference_start):
        return sums
    other = job.windows(station, stretch.reference_start, stretch.duration_s, length_s)
    if other is None:
        return sums
    shared = usable & usable_windows(*other, settings.max_sta_lta)
    site, reference = own[0][1:, shared], other[0][1:, shared]
    below = smoothing.spectra(reference, other[1])
    direct = Ratio.of(smoothing.frequencies_hz, horizontal[shared[usable]], below)
    by_peak = settings.source == "noise"
    gains = log_moments(amplitudes(site, by_peak) / amplitudes(reference, by_peak))
    return sums | {"direct": direct.log_sums, "direct_peaks": direct.peak_sums, "gain": gains}


def tables(station: str, sums: Sums, settings: RatioSettings) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A station's row in the table of peaks, and its curves."""
    frequencies_hz = smoothing_of(settings).frequencies_hz
    hv = Ratio(frequencies_hz, sums["hv"], sums["hv_peaks"])
    f0_hz, amplitude = hv.peak()
    row = {"f0_hz": f0_hz, "amplitude": amplitude, "station": station, "windows": hv.windows}
    row |= hv.sesame(settings.length_s)
    ratios = {"hv": hv}
    if settings.reference_station is not None:
        peak, gain = (np.nan, np.nan), np.nan
        if "direct" in sums:
            ratios["direct"] = Ratio(frequencies_hz, sums["direct"], sums["direct_peaks"])
            peak, gain = ratios["direct"].peak(), float(median(sums["gain"]))
        method = "microtremor" if settings.source == "noise" else "weak_earthquakes"
        row |= dict(zip(("direct_f0_hz", "direct_amplitude"), peak, strict=True))
        row["increment"] = float(amplitude_increment(gain, method))
    curves = [
        curve_table(ratio).assign(station=station, kind=kind) for kind, ratio in ratios.items()
    ]
    return pd.DataFrame([row]), pd.concat(curves)


def curve_table(ratio: Ratio) -> pd.DataFrame:
    """A ratio and its scatter, at the frequencies that were resolved."""
    columns = {
        "frequency_hz": ratio.frequencies_hz,
        "ratio": ratio.curve,
        "sigma_ln": ratio.sigma_ln,
        "standard_error_ln": ratio.standard_error_ln,
    }
    return pd.DataFrame(columns).dropna(subset="ratio")
