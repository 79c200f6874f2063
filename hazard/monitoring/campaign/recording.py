"""A station's record of one day: steady noise, disturbances, earthquakes and gaps."""

from dataclasses import dataclass

import numpy as np
from scipy import fft

from hazard._random import random_stream
from hazard._units import Floats
from hazard.monitoring.campaign._background import add_at, add_background
from hazard.monitoring.campaign._distant import distant_arrival
from hazard.monitoring.campaign._disturbances import DISTURBANCES
from hazard.monitoring.campaign._earthquakes import arrival
from hazard.monitoring.campaign._whales import whale_calls
from hazard.monitoring.campaign.campaign import CHANNELS, Campaign, Earthquake
from hazard.monitoring.campaign.truth import all_earthquakes
from hazard.monitoring.noise import NOISE_BAND_HZ
from hazard.monitoring.segments import DAY_NS, DAY_S, SECOND_NS, Segment, runs
from hazard.monitoring.stations import Station

_GAPS_PER_DAY = 0.5
_LONGEST_GAP_S = 900
_LONGEST_EARTHQUAKE_S = 1000
_NOISE_WINDOW_S = 30
_FULL_SCALE = 2**28


@dataclass(frozen=True)
class TrueArrival:
    """Seconds from the origin to P and S, and how far the earthquake stands above the noise.

    `snr` is the RMS of its strongest second over the median of the 30 s around P, on the three
    geophones from 2 to 15 Hz. It is 0 if that second was not recorded.
    """

    earthquake: Earthquake
    p_s: float
    s_s: float
    snr: float


def station_day(
    campaign: Campaign, station: Station, day: int
) -> tuple[list[Segment], list[TrueArrival]]:
    """What a station records on a day since 1970, and the truth about that day's earthquakes.

    Parameters
    ----------
    campaign, station, day
        One of the campaign's `stations`, and one of its `day_numbers`.

    Returns
    -------
    segments
        The counts of the four channels, stamped by the station's own clock.
    arrivals
        The true travel times of each earthquake, and its height over the noise.
    """
    rate = campaign.rate_hz
    start_s = max(day * DAY_S, campaign.start_ns // SECOND_NS)
    seconds = min((day + 1) * DAY_S, campaign.end_ns // SECOND_NS) - start_s
    counts = np.zeros((len(CHANNELS), seconds * rate), np.float32)

    def index(time_ns: int) -> int:
        elapsed_s = (time_ns - start_s * SECOND_NS) / SECOND_NS
        return round((elapsed_s + campaign.clock_ahead_s(station, time_ns)) * rate)

    add_background(counts, campaign, station, start_s)
    present = [bursts for kind, bursts in DISTURBANCES.items() if kind in campaign.noises]
    for bursts in (*present, whale_calls):
        for source_day in (day - 1, day):
            for time_s, burst in bursts(campaign, station, source_day):
                first = index(source_day * DAY_NS + round(time_s * SECOND_NS))
                if -burst.shape[1] < first < counts.shape[1]:
                    add_at(counts, campaign.noise_counts * burst, first)

    recorded = _recorded_seconds(campaign, station, day)[start_s - day * DAY_S :][:seconds]
    truth = []
    for quake in (*all_earthquakes(campaign, day - 1), *all_earthquakes(campaign, day)):
        if index(quake.time_ns) < -_LONGEST_EARTHQUAKE_S * rate:
            continue
        waves = (arrival if quake.kind == "local" else distant_arrival)(campaign, quake, station)
        first = index(quake.time_ns + round(waves.p_s * SECOND_NS))
        if quake.time_ns // DAY_NS == day:
            signal = _rms_by_second(waves.counts, rate)
            strongest = first // rate + int(signal.argmax())
            lead = min(max(first // rate - _NOISE_WINDOW_S // 2, 0), seconds - 1) * rate
            noise = _rms_by_second(counts[:, lead:][:, : _NOISE_WINDOW_S * rate], rate)
            heard = 0 <= strongest < seconds and recorded[strongest]
            snr = float(signal.max() / np.median(noise)) if heard else 0.0
            truth.append(TrueArrival(quake, waves.p_s, waves.s_s, snr))
        add_at(counts, waves.counts, first)

    segments = []
    for name, channel in zip(campaign.channels(station), counts, strict=True):
        samples = np.rint(channel.clip(-_FULL_SCALE, _FULL_SCALE, channel), channel).astype("i4")
        whole = Segment(name, start_s * SECOND_NS, float(rate), samples)
        segments += [whole.part(first * rate, stop * rate) for first, stop in runs(recorded)]
    return segments, truth


def _recorded_seconds(campaign: Campaign, station: Station, day: int) -> np.ndarray:
    recorded = np.ones(DAY_S, bool)
    stream = random_stream(campaign.seed, "gaps", day, station.code)
    for _ in range(stream.poisson(_GAPS_PER_DAY) if "gaps" in campaign.noises else 0):
        first = stream.integers(DAY_S)
        recorded[first : first + stream.integers(1, _LONGEST_GAP_S)] = False
    return recorded


def _rms_by_second(counts: Floats, rate: int) -> Floats:
    """The geophones' RMS in the band of `NOISE_BAND_HZ`."""
    count = counts.shape[1] // rate * rate
    frequency_hz = fft.rfftfreq(count, 1 / rate)
    in_band = (frequency_hz >= NOISE_BAND_HZ[0]) & (frequency_hz <= NOISE_BAND_HZ[1])
    filtered = fft.irfft(fft.rfft(counts[:3, :count]) * in_band, count)
    return np.sqrt((filtered**2).reshape(3, -1, rate).mean(axis=(0, 2)))
