"""Records of repeating earthquakes. Waves are functions of time: any rate and delay is exact."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from hazard.monitoring import Segment, Station

START = np.datetime64("2024-06-01T11:56:00", "us")  # so that the records cross an hour
KM_PER_DEGREE = 111.195
VP, VS = 6.0, 3.5
PLACES_KM = {"A": (-9, 7), "B": (8, 10), "C": (13, -5), "D": (1, -12), "E": (-12, -4)}
STATIONS = tuple(
    Station(code, north / KM_PER_DEGREE, east / KM_PER_DEGREE, 0.0)
    for code, (east, north) in PLACES_KM.items()
)
CHANNELS = tuple(f"XX.{code}..HH{axis}" for code in PLACES_KM for axis in "ENZ")


@dataclass(frozen=True)
class Quake:
    """Those of one family have the same waveforms. Amplitudes are in units of the noise."""

    origin_s: float
    amplitude: float = 30.0
    place_km: tuple = (1.0, 2.0, 8.0)
    family: int = 0
    stations: str = "ABCDE"

    def onset_s(self, station, phase):
        path_km = np.linalg.norm(np.subtract(self.place_km, (*PLACES_KM[station], 0)))
        return self.origin_s + path_km / (VP if phase == "P" else VS)

    def wave(self, channel, times_s):
        station, values = channel.split(".")[1], np.zeros(len(times_s))
        for phase in "PS" * (station in self.stations):
            random = np.random.default_rng([self.family, CHANNELS.index(channel), ord(phase)])
            since_s = times_s - self.onset_s(station, phase)
            during = (since_s > 0) & (since_s < 12)
            since_s = since_s[during]
            turns = random.uniform(3, 12, 40) * since_s[:, None] + random.random(40)
            envelope = (1 - np.exp(-since_s / 0.05)) * np.exp(-since_s / 1.2)
            share = 1.0 if (phase == "P") == channel.endswith("Z") else 0.15
            values[during] += share * envelope * np.sin(2 * np.pi * turns).sum(axis=1) / 20**0.5
        return self.amplitude * values

    def onsets(self):
        return {
            station: {phase: at(self.onset_s(station, phase)) for phase in "PS"}
            for station in self.stations
        }


def at(seconds):
    return START + np.timedelta64(round(seconds * 1e6), "us")


def seconds(times):
    return (np.asarray(times, "M8[us]") - START) / np.timedelta64(1, "s")


def segment(channel, quakes, start_s=0.0, length_s=480.0, rate_hz=100.0, clock_ahead_s=0.0):
    """Noise has the same density at any rate, and an rms near 1 between 2 and 15 Hz."""
    times_s = start_s + np.arange(round(length_s * rate_hz)) / rate_hz
    random = np.random.default_rng([CHANNELS.index(channel), round(start_s)])
    values = random.normal(0, (rate_hz / 26) ** 0.5, len(times_s))
    values += sum(quake.wave(channel, times_s) for quake in quakes)
    start_ns = int(at(start_s + clock_ahead_s).astype("M8[ns]").astype(np.int64))
    return Segment(channel, start_ns, rate_hz, np.rint(100 * values + 4e5).astype(np.int32))


def picks(quakes, magnitude=2.0):
    """A table of the onsets of events by their names, with codas that give one magnitude."""
    coda_s = 10 ** ((magnitude + 3.84) / 3.24)
    rows = [
        (name, station, phase, time, 0.02, coda_s if phase == "P" else np.nan)
        for name, quake in quakes.items()
        for station, times in quake.onsets().items()
        for phase, time in times.items()
    ]
    columns = ["event_id", "station", "phase", "time", "uncertainty_s", "coda_s"]
    return pd.DataFrame(rows, columns=columns)


def plain_sum(records, pattern):
    """The twin of the kernel: Pearson's coefficient by its definition, in double precision."""
    total, count = np.zeros((2, records.shape[1]))
    for shape, channel, delay in zip(pattern.shapes, pattern.channels, pattern.delays, strict=True):
        windows = sliding_window_view(records[channel, delay:].astype(float), len(shape))
        centred = windows - windows.mean(axis=1, keepdims=True)
        coefficients = centred @ shape / np.linalg.norm(centred, axis=1)
        total[: len(windows)] += np.nan_to_num(coefficients)
        count[: len(windows)] += np.isfinite(coefficients)
    return total, count
