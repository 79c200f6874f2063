"""Records with known events, and the three detectors that are compared on them."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.signal import butter, resample_poly, sosfilt
from scipy.signal.windows import tukey

from hazard._cautions import collected_cautions
from hazard._random import random_stream
from hazard.formats.picks import read_velocity_model
from hazard.formats.stations import read_stations
from hazard.formats.waveforms import as_stream, read_segments
from hazard.monitoring import Segment, Station
from hazard.monitoring.campaign import Campaign, station_day
from hazard.monitoring.characteristic import Characteristic
from hazard.monitoring.detection import detect, tolerances_s
from hazard.monitoring.detector import Detector, StationFunction
from hazard.monitoring.scoring import Score, score
from hazard.monitoring.segments import DAY_NS, SECOND_NS
from hazard.monitoring.stations import component_of
from workflows.stages.archive.campaign import arrival_rows, truth_arrays

CASPIAN = Path(__file__).parents[2] / "workflows/examples/caspian-platform"
_PLANTED_EVERY_S = 100
_OWN_NOISE = 0.5
# The two distant earthquakes in the Cadiz records (model-labelled). To detect them is not false.
_CADIZ_ARRIVALS = {
    "first": ("2015-09-16T23:07:35", "2015-09-16T23:09:00"),
    "second": ("2015-09-16T23:31:20", "2015-09-16T23:32:30"),
}


@dataclass(frozen=True)
class Records:
    """Each station's segments."""

    segments: dict[str, list[Segment]]
    stations: Sequence[Station] = ()


Finder = Callable[[Records], np.ndarray]


def ours(detector: Detector) -> Finder:
    """A detector's event times, in seconds since 1970."""

    def find(records: Records) -> np.ndarray:
        functions = (
            station_function(
                [each for each in own if component_of(each.channel) != "pressure"],
                detector.characteristic,
            )
            for own in records.segments.values()
        )
        tolerance_s = tolerances_s(list(records.segments), records.stations, detector)
        events = detect(functions, tolerance_s, detector).events
        return np.array([event.time_s for event in events])

    return find


def obspy_trigger(records: Records) -> np.ndarray:
    """`coincidence_trigger` on verticals from 2 to 15 Hz: recursive 0.5/10 s, on 3.5, off 1."""
    from obspy.signal.trigger import coincidence_trigger

    segments = (each for own in records.segments.values() for each in own)
    stream = as_stream(each for each in segments if component_of(each.channel) == "vertical")
    stream.detrend("demean").filter("bandpass", freqmin=2, freqmax=15)
    stream.traces = [trace for trace in stream if trace.stats.endtime - trace.stats.starttime > 20]
    found = coincidence_trigger("recstalta", 3.5, 1, stream, 2, sta=0.5, lta=10)
    return np.array([each["time"].timestamp for each in found])


FINDERS: dict[str, Finder] = {
    "default": ours(Detector()),
    "published": ours(Detector.of("published")),
    "ObsPy": obspy_trigger,
}


def records_in(folder: Path, pattern: str) -> Records:
    """The files of a reference set, with its stations."""
    segments: dict[str, list[Segment]] = {}
    for path in sorted(folder.glob(pattern)):
        for segment in read_segments(path):
            segments.setdefault(segment.channel.split(".")[1], []).append(segment)
    return Records(segments, read_stations(folder / "stations.csv"))


def campaign_days(days: int, seed: int = 0) -> Iterator[tuple[Records, pd.DataFrame]]:
    """The days of a campaign of 4 stations with every kind of noise, and their true arrivals."""
    stations = read_stations(CASPIAN / "stations.csv")
    model = read_velocity_model(CASPIAN / "velocity_model.csv")
    campaign = Campaign(stations, model, 20_000 * DAY_NS, days, seed=seed)
    for day in campaign.day_numbers:
        recorded = {station: station_day(campaign, station, day) for station in stations}
        arrivals = [
            arrival_rows(each, truth_arrays(truth)) for each, (_, truth) in recorded.items()
        ]
        segments = {each.code: own for each, (own, _) in recorded.items()}
        yield Records(segments, stations), pd.concat(arrivals)


def planted(reference: Path) -> Iterator[tuple[Records, pd.DataFrame]]:
    """The Endeavour events in the noise of four Cadiz stations, as many at a time as fit.

    An event comes with its own noise. It is scaled so that this stays below the host's.
    """
    folder = reference / "waveforms/obs_endeavour_events"
    picks = pd.read_csv(folder / "picks.csv", dtype=str)
    picked = pd.to_datetime(picks["time"].str.rstrip("Z")).groupby(picks["event_id"])
    stations = read_stations(folder / "stations.csv")
    noise = records_in(reference / "waveforms/obs_cadiz_continuous", "*2015-09-16.mseed").segments
    hosts = dict(zip(picks["station"].value_counts().index[:4], noise.values(), strict=False))
    start_ns = max(each.start_ns for own in hosts.values() for each in own) + 60 * SECOND_NS
    end_ns = min(each.end_ns for own in hosts.values() for each in own) - 90 * SECOND_NS
    slots_ns = range(start_ns, end_ns, _PLANTED_EVERY_S * SECOND_NS)
    spans = list(picked.agg(["min", "max"]).itertuples())
    stream = random_stream(0, "planted")
    for first in range(0, len(spans), len(slots_ns)):
        segments = {
            name: [replace(each, samples=each.samples.astype(float)) for each in own]
            for name, own in hosts.items()
        }
        rows = [(name, *map(pd.Timestamp, span), 0.0) for name, span in _CADIZ_ARRIVALS.items()]
        for (name, onset, last), slot_ns in zip(spans[first:], slots_ns, strict=False):
            at = pd.Timestamp(slot_ns + round(stream.uniform(0, _PLANTED_EVERY_S / 2) * SECOND_NS))
            with collected_cautions():
                event = read_segments(folder / f"waveforms/{name}.mseed")
            moved = [each.shifted(at.value - onset.value) for each in event]
            rows += [(name, at, at + (last - onset), snr) for snr in _plant(moved, at, segments)]
        columns = ["event_id", "p_time", "s_time", "snr"]
        yield Records(segments, stations), pd.DataFrame(rows, columns=columns)


def _plant(
    event: list[Segment], onset: pd.Timestamp, hosts: dict[str, list[Segment]]
) -> list[float]:
    """Add an event to the hosts, and return its ratio to the noise on each station."""
    additions, powers = [], defaultdict(lambda: np.zeros(3))
    for segment in event:
        station, kind = segment.channel.split(".")[1], component_of(segment.channel)
        for host in (each for each in hosts.get(station, ()) if component_of(each.channel) == kind):
            samples = (segment.samples - segment.samples.mean()) * tukey(len(segment), 0.1)
            samples = resample_poly(samples, round(host.rate_hz), round(segment.rate_hz))
            index, lead_s = (
                host.index_from(segment.start_ns),
                (onset.value - segment.start_ns) / 1e9,
            )
            own, quiet = _power(samples, host.rate_hz), max(int(lead_s), 1)
            around = _power(host.samples[index - round(30 * host.rate_hz) : index], host.rate_hz)
            powers[station] += own[quiet : quiet + 4].max(), own[:quiet].max(), np.median(around)
            additions.append((station, host.samples[index : index + len(samples)], samples))
    scales = {name: _OWN_NOISE * np.sqrt(host / own) for name, (_, own, host) in powers.items()}
    for station, target, samples in additions:
        target += scales[station] * samples
    return [scales[name] * np.sqrt(signal / host) for name, (signal, _, host) in powers.items()]


def _power(samples: np.ndarray, rate_hz: float) -> np.ndarray:
    """The mean square from 2 to 15 Hz in each second."""
    band = butter(4, (2, 15), "bandpass", fs=rate_hz, output="sos")
    filtered, rate = sosfilt(band, samples - samples[0]), round(rate_hz)
    return (filtered[: len(filtered) // rate * rate] ** 2).reshape(-1, rate).mean(axis=1)


def scores(
    cases: Iterator[tuple[Records, pd.DataFrame]], finders: dict[str, Finder]
) -> dict[str, Score]:
    """Each finder's score, summed over the cases."""
    totals = {name: np.zeros(len(Score._fields), int) for name in finders}
    for records, arrivals in cases:
        for name, find in finders.items():
            totals[name] += score(find(records), arrivals)
    return {name: Score(*total.tolist()) for name, total in totals.items()}


def station_function(segments: Sequence[Segment], function: Characteristic) -> StationFunction:
    """The characteristic function of one station's records, all at once."""
    minute_ns = 60 * SECOND_NS
    start_ns = min(each.start_ns for each in segments) // minute_ns * minute_ns
    end_ns = max(each.end_ns for each in segments) + minute_ns
    blocks = range(start_ns // function.block_ns, end_ns // function.block_ns)
    channels = sorted({each.channel for each in segments})
    values = [
        function.values([each for each in segments if each.channel == channel], blocks)
        for channel in channels
    ]
    start_s = blocks.start * function.block_ns / SECOND_NS
    return StationFunction(np.array(values), start_s, tuple(channels))
