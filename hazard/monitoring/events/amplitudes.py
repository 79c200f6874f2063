"""How large an earthquake's waves are at a station, on a Wood-Anderson seismograph.

With a response, the amplitude is IASPEI's IAML: the peak in nanometres on a seismograph of unit
gain. Without one, the counts go through the same band, and tell only ratios between events.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import fft

from hazard._cautions import caution, first_few
from hazard._units import Floats
from hazard.monitoring.clipping import are_counts_clipped
from hazard.monitoring.directions import Dips, components, is_accelerometer
from hazard.monitoring.events._magnitude_cautions import (
    DEAD_CHANNELS,
    FEW_FLAT_RESPONSES,
    FLAT_RESPONSES,
    VERTICAL_AMPLITUDES,
)
from hazard.monitoring.instruments import Response
from hazard.monitoring.noise import NOISE_BAND_HZ
from hazard.monitoring.segments import SECOND_NS, Segment
from hazard.monitoring.windows import on_grid, ranked_sensors

# A period of 0.8 s and a damping of 0.7 (Uhrhammer and Collins 1990), for displacement.
WOOD_ANDERSON = Response(
    gain=1.0, zeros=((0, 0), (0, 0)), poles=((-5.49779, -5.60886), (-5.49779, 5.60886))
)
_WOOD_ANDERSON_PEAK_S = 1 / (2 * 5.49779)  # its greatest gain for velocity
_VP_VS = 1.73
_NEVER_NS = np.iinfo(np.int64).max
_UNKNOWN_LAG_S = 6.0  # S - P where no station of the event has both
_AFTER_S_S, _AFTER_S_IN_LAGS = 3.0, 0.5  # the peak comes later with distance
_LONGEST_RUPTURE_S = 30.0
_STILL_SHAKING = 0.5  # of the peak, in the window's last second
_LEAST_AFTER_S_S = 0.4
_NOISE_S, _TAPER_S, _EARLY_S = 4.0, 4.0, 0.2
_LONGEST_GAP_S = 0.1
_ONSET_TO_PEAK_S = 1.0  # only so long after another event's onset is its strength known
# Scattering shares the waves among the axes: they seldom differ threefold, and never tenfold.
_AXES_DIFFER, _DEAD_SHARE = 0.5, 0.1
# Microseisms hide a small event, whose own waves are shorter: the lowest corner that frees it wins.
_HIGH_PASSES_HZ = (0.2, 1.0, 2.0, 4.0)
_CLEAR_SNR, _LEAST_SNR = 3.0, 1.5
_MOVES_THE_LEVEL = 0.25  # of the readings
_QUIET_OVER_USUAL = 1.6  # twice the usual noise shortens a coda by about half a magnitude

_Lag = TypeVar("_Lag", float, pd.Series)


class Span(NamedTuple):
    """An event's waves at a station, in nanoseconds since 1970."""

    p_ns: int
    s_ns: int
    intruder_ns: int  # the last onset of another event from about P until S, or else S
    next_ns: int  # the first such onset after S, or else the latest that a peak may come

    @property
    def needed_ns(self) -> tuple[int, int]:
        """The record that `measure` reads."""
        return self.p_ns - round((_NOISE_S + _TAPER_S) * SECOND_NS), self.next_ns


class Amplitude(NamedTuple):
    """A peak in one of the two units, or in neither if it cannot be told from what surrounds it."""

    amplitude_nm: float = np.nan
    amplitude_counts: float = np.nan
    clipped: bool = False
    is_quiet: bool = True  # whether the noise before P is about the station's usual
    is_vertical: bool = False  # whether the nanometres are the vertical's
    dead: str = ""  # the channels that missed the event, with spaces between
    taken_as_flat: str = ""  # likewise, those whose responses lack the sensor's corner


def after_s_s(lag_s: _Lag) -> _Lag:
    """How long after S a small event may have its peak, from S - P."""
    return _AFTER_S_S + _AFTER_S_IN_LAGS * lag_s


def wave_spans(picks: pd.DataFrame) -> pd.DataFrame:
    """The fields of `Span` for each event and station, by station and time.

    `p_row` and `row` are positions in `picks`: of the P or -1, and of the S or else the P. An onset
    that was not picked follows from the origin time that the event's other stations give.
    """
    onsets = picks[["event_id", "station", "phase"]].assign(
        row=np.arange(len(picks)), ns=picks["time"].to_numpy("M8[ns]").astype(np.int64)
    )
    keys = ["event_id", "station"]
    p, s = (onsets[onsets["phase"] == phase].drop_duplicates(keys) for phase in "PS")
    pairs = p.merge(s, how="outer", on=keys, suffixes=("_p", "_s"))
    p_ns, s_ns = pairs["ns_p"].astype(float), pairs["ns_s"].astype(float)
    origin_ns = (p_ns - (s_ns - p_ns) / (_VP_VS - 1)).groupby(pairs["event_id"]).transform("median")
    lag_ns = ((_VP_VS - 1) * (p_ns - origin_ns)).fillna((1 - 1 / _VP_VS) * (s_ns - origin_ns))
    lag_ns = lag_ns.where(lag_ns > 0, _UNKNOWN_LAG_S * SECOND_NS)
    spans = pd.DataFrame(
        {
            "station": pairs["station"],
            "p_row": pairs["row_p"].fillna(-1).astype(int),
            "row": pairs["row_s"].fillna(pairs["row_p"]).astype(int),
            "p_ns": p_ns.fillna(s_ns - lag_ns).astype(np.int64),
            "s_ns": s_ns.fillna(p_ns + lag_ns).astype(np.int64),
        }
    ).sort_values(["station", "p_ns"], ignore_index=True)
    p_at, s_at = spans["p_ns"].to_numpy(), spans["s_ns"].to_numpy()
    intruder_ns = s_at.copy()
    next_ns = s_at + (_AFTER_S_IN_LAGS * (s_at - p_at) + _LONGEST_RUPTURE_S * SECOND_NS).astype(int)
    for rows in spans.groupby("station").indices.values():
        p_own, s_own = p_at[rows], s_at[rows]
        onsets_ns = np.sort([-_NEVER_NS, *p_own, *s_own, _NEVER_NS])
        following = onsets_ns[np.searchsorted(onsets_ns, s_own, "right")]
        next_ns[rows] = np.minimum(next_ns[rows], following)
        last = onsets_ns[np.searchsorted(onsets_ns, s_own) - 1]
        earlier_p = np.append(-_NEVER_NS, p_own[:-1])
        is_fresh = earlier_p > p_own - round(_ONSET_TO_PEAK_S * SECOND_NS)
        intruder_ns[rows] = np.select([last > p_own, is_fresh], [last, earlier_p], s_own)
    return spans.assign(intruder_ns=intruder_ns, next_ns=next_ns)


def caution_of_channels(amplitudes: pd.DataFrame) -> None:
    """Name what is doubtful in a table of `station` and the fields of `Amplitude`."""
    dead = amplitudes[["station"]].assign(channel=amplitudes["dead"].str.split()).explode("channel")
    counts = dead.groupby("channel")["station"].agg(["size", "first"])
    # Once among many events, it is rather a glitch on the other channel.
    is_dead = counts["size"] >= counts["first"].map(amplitudes["station"].value_counts()).clip(1, 2)
    if is_dead.any():
        caution(DEAD_CHANNELS, channels=first_few(list(counts.index[is_dead])))
    calibrated = amplitudes[amplitudes["amplitude_nm"].notna()]
    if flat := sorted(set(" ".join(calibrated["taken_as_flat"].unique()).split())):
        if (calibrated["taken_as_flat"] != "").mean() < _MOVES_THE_LEVEL:
            caution(FEW_FLAT_RESPONSES, channels=first_few(flat))
        else:
            caution(FLAT_RESPONSES, channels=first_few(flat))
    is_vertical = calibrated.groupby("station")["is_vertical"].mean() > 0.5
    if is_vertical.any():
        caution(VERTICAL_AMPLITUDES, stations=first_few(list(is_vertical.index[is_vertical])))


def measure(
    segments: Sequence[Segment],
    span: Span,
    *,
    response_of: Callable[[str], Response | None],
    usual_noise_counts: Mapping[str, float],
    dips_deg: Dips,
) -> Amplitude:
    """The geometric mean of the horizontals' peaks; with no horizontal, the vertical's peak.

    A dead channel is left out. If the best sensor is clipped, the next with a response stands in.
    """
    by_channel: dict[str, list[Segment]] = {}
    for segment in segments:
        if len(part := segment.between(*span.needed_ns)):
            by_channel.setdefault(segment.channel, []).append(part)
    kinds = components(by_channel, dips_deg)
    rates_hz = {name: parts[0].rate_hz for name, parts in by_channel.items()}
    hydrophones = [(name,) for name in by_channel if kinds[name] == "pressure"]
    sensors = [
        records
        for sensor in ranked_sensors(rates_hz, dips_deg) or hydrophones
        if (records := [r for name in sensor if (r := _record(name, by_channel[name], span))])
    ]
    if not sensors:
        return Amplitude()
    is_quiet = all(
        not record.noise_counts() > _QUIET_OVER_USUAL * usual_noise_counts.get(record.name, np.nan)
        for record in _preferred(sensors[0], kinds)
    )
    calibrated = [kept for each in sensors if (kept := [r for r in each if response_of(r.name)])]
    for records in calibrated or sensors[:1]:
        amplitude = _reading(records, kinds, response_of)
        if not amplitude.clipped:
            break
    return amplitude._replace(is_quiet=is_quiet)


class _Peak(NamedTuple):
    size: float  # the largest swing, less the share of the noise; NaN if it is lost in that
    swing: float  # with the noise, in the widest band
    is_clear: bool


class _Record(NamedTuple):
    """A channel's counts over a span, with its small gaps bridged, and indices into them."""

    name: str
    counts: Floats
    rate_hz: float
    p: int
    intruder: int
    s: int
    end: int  # of the window in which a small event has its peak

    def noise_counts(self) -> float:
        """The rms before P, in the band and with the taper of `noise_level`."""
        before = self.counts[: max(self.p - round(_EARLY_S * self.rate_hz), 0)]
        if len(before) < self.rate_hz:
            return np.nan
        taper = np.hanning(len(before))
        power = np.abs(fft.rfft((before - before.mean()) * taper)) ** 2
        frequency_hz = fft.rfftfreq(len(before), 1 / self.rate_hz)
        in_band = (frequency_hz >= NOISE_BAND_HZ[0]) & (frequency_hz <= NOISE_BAND_HZ[1])
        return float(np.sqrt(2 * power[in_band].sum() / (len(before) * (taper**2).sum())))

    def peak(self, response: Response | None) -> _Peak:
        """After another event's onset, the peak is that of S, and must stand above its waves."""
        second, early = round(self.rate_hz), round(_EARLY_S * self.rate_hz)
        first = max((self.p if self.intruder == self.s else self.s) - early, 0)
        noise_from = max(min(self.p - round(_NOISE_S * second), first), first // 4)
        if self.intruder < self.s:
            noise_from = max(min(self.intruder, first - second), 0)
            first = max(first, self.intruder + round(_ONSET_TO_PEAK_S * second))
        if first >= self.end:
            return _Peak(np.nan, np.nan, False)
        taper = min(noise_from, round(_TAPER_S * second))
        counts = self.counts - self.counts[: max(first, 1)].mean()
        counts[:taper] *= np.hanning(2 * taper)[:taper]
        # The record goes on as its mirror image, fading, so that its end makes no step.
        tail = counts[: -2 * second : -1]
        counts = np.append(counts, tail * np.hanning(2 * len(tail))[len(tail) :])
        size = 1 << (len(counts) + 8 * second).bit_length()
        spectrum = fft.rfft(counts, size)
        derivative = 2 if is_accelerometer(self.name) else 1
        best_snr, best, widest = _LEAST_SNR, np.nan, 0.0
        for transfer in _transfers(response, derivative, self.rate_hz, size):
            swing = np.abs(fft.irfft(spectrum * transfer, size)[: len(self.counts)])
            end, noise = self.end, swing[noise_from:first].max(initial=0)
            while end < len(swing) and swing[max(end - second, 0) : end].max() > max(
                _STILL_SHAKING * swing[first:end].max(), _CLEAR_SNR * noise
            ):
                end += second
            signal = swing[first:end].max()
            widest = widest or float(signal)
            if signal > best_snr * noise:
                best = float(np.sqrt(signal**2 - noise**2))
                if signal > _CLEAR_SNR * noise:
                    return _Peak(best, widest, True)
                best_snr = signal / noise
        return _Peak(best, widest, False)


def _preferred(records: list[_Record], kinds: Mapping[str, str]) -> list[_Record]:
    return [record for record in records if kinds[record.name] == "horizontal"] or records


def _reading(
    records: list[_Record], kinds: Mapping[str, str], response_of: Callable[[str], Response | None]
) -> Amplitude:
    """One sensor's amplitude, from those of its channels that follow the ground."""
    peaks = {r.name: r.peak(response_of(r.name)) for r in _preferred(records, kinds)}
    if not any(peak.is_clear for peak in peaks.values()):  # the vertical tells if they should be
        peaks |= {r.name: r.peak(response_of(r.name)) for r in records if r.name not in peaks}
    strongest = max((peak.size for peak in peaks.values() if peak.is_clear), default=np.nan)
    dead = [name for name, peak in peaks.items() if peak.swing < _DEAD_SHARE * strongest]
    records = _preferred([record for record in records if record.name not in dead], kinds)
    # Noise alone now and then makes a faint peak, which a clear one shows up.
    sizes = {
        record.name: peak.size
        for record in records
        if (peak := peaks[record.name]).size > 0
        and (peak.is_clear or not abs(np.log10(peak.size / strongest)) > _AXES_DIFFER)
    }
    size = float(np.exp(np.log(list(sizes.values())).mean())) if sizes else np.nan
    amplitude = Amplitude(
        clipped=any(are_counts_clipped(record.counts[record.p : record.end]) for record in records),
        dead=" ".join(dead),
    )
    responses = {name: response for name in sizes if (response := response_of(name))}
    if not responses:
        return amplitude._replace(amplitude_counts=size)
    return amplitude._replace(
        amplitude_nm=size,
        taken_as_flat=" ".join(name for name, own in responses.items() if own.lacks_corner(name)),
        is_vertical=all(kinds[name] == "vertical" for name in sizes),
    )


def _record(name: str, parts: Sequence[Segment], span: Span) -> _Record | None:
    """None if the channel is constant, or lacks a part of the window in which the peak may lie."""
    start_ns, rate_hz = parts[0].start_ns, parts[0].rate_hz
    p, s, intruder, stop = (round((ns - start_ns) * rate_hz / SECOND_NS) for ns in span)
    counts = on_grid(parts, start_ns, rate_hz, max(stop, 0))
    known = np.flatnonzero(np.isfinite(counts))
    end = min(round(s + after_s_s((s - p) / rate_hz) * rate_hz), stop)
    if p < 0 or not len(known) or min(end, known[-1]) - s < _LEAST_AFTER_S_S * rate_hz:
        return None
    counts, end = counts[: known[-1] + 1], min(end, int(known[-1]) + 1)
    if len(known) < len(counts):
        gaps = np.diff(known)[(known[1:] > p) & (known[:-1] < end)] - 1
        if gaps.max(initial=0) > _LONGEST_GAP_S * rate_hz:
            return None
        counts = np.interp(np.arange(len(counts)), known, counts[known])
    if rate_hz < 4 * _HIGH_PASSES_HZ[1] or not np.ptp(counts[p:end]):
        return None
    return _Record(name, counts, rate_hz, p, intruder, s, end)


@lru_cache(maxsize=128)
def _transfers(
    response: Response | None, derivative: int, rate_hz: float, size: int
) -> NDArray[np.complexfloating]:
    """From counts to the seismograph's swing, through each causal high-pass of four poles."""
    frequency_hz = fft.rfftfreq(size, 1 / rate_hz)[1:]
    unit = 1e9 if response else 1 / _WOOD_ANDERSON_PEAK_S
    sensor = response or Response.flat(1.0, derivative=derivative)
    transfer = unit * WOOD_ANDERSON.at(frequency_hz) / sensor.at(frequency_hz)
    transfer /= np.hypot(1, (frequency_hz / (0.4 * rate_hz)) ** 12)
    s = 1j * frequency_hz / np.array(_HIGH_PASSES_HZ)[:, None]
    butterworth = s**4 / ((s**2 + 0.76537 * s + 1) * (s**2 + 1.84776 * s + 1))
    return np.pad(transfer * butterworth, ((0, 0), (1, 0))).astype(np.complex64)
