"""One station's record: where phases may start, and exactly where they do."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise

import numpy as np

from hazard._units import Booleans, Floats, Integers
from hazard.monitoring.clipping import LEAST_FULL_SCALE
from hazard.monitoring.events._stretches import Stretch

FRAME_S = 0.05
_P_WINDOWS_S = (0.2, 2.0)
_S_WINDOWS_S = (0.3, 1.5)
_LASTING_WINDOWS_S = (0.5, 1.5)
_FADED_ENERGY = 2.0
_POLARISATION_FLOOR = 0.3
_POLARISATION_OF_NOISE = 0.3
_DEFAULT_WIDTH_HZ = 43.0
_LEAST_RISE = 0.4
_REFINED_FROM_S = 0.8
_REFINED_TO_S = 0.35


@dataclass(frozen=True)
class Candidates:
    """Frames at which a phase may start, with two logarithms at each: of STA/LTA, and of
    the gain of the phase's polarisation filter over its gain on noise."""

    frames: Integers
    times_s: Floats
    rise: Floats
    polarisation: Floats


class Motion:
    """A station's motion in octave bands, as samples and as energy in frames of 0.05 s.

    Each band is measured against its own past, so the picker needs no calibration and follows
    whichever frequencies stand above the noise. P is sought on the vertical and S on the
    horizontals; where either is missing, what there is serves for both.
    """

    def __init__(
        self, stretch: Stretch, band_hz: tuple[float, float], polarisation_window_s: float
    ) -> None:
        from hazard.monitoring.events import _picking_kernels as kernels

        self.stretch, samples, rate_hz = stretch, stretch.samples, stretch.rate_hz
        sections, self._widths_hz = _octave_bank(rate_hz, band_hz)
        self._rate_hz = rate_hz
        self._frame = max(round(FRAME_S * rate_hz), 1)
        self.frame_s = self._frame / rate_hz
        # How much more STA/LTA wanders on noise than it does in the default band.
        self.scatter = float(np.sqrt(_DEFAULT_WIDTH_HZ / self._widths_hz.sum()))
        self._polarisation_window = self._frames(polarisation_window_s)
        self.is_polarised = stretch.has_vertical and len(samples) > 1
        self._components = {
            "P": slice(0, 1) if self.is_polarised else slice(None),
            "S": slice(1, None) if self.is_polarised else slice(None),
        }
        self._filtered = kernels.filter_bank(samples, sections)
        energies = kernels.frame_energies(self._filtered, self._frame)
        self._energies = {phase: energies[part].mean(0) for phase, part in self._components.items()}
        self._weights = np.sqrt(self._widths_hz) / np.sqrt(self._widths_hz).sum()
        self._noise = {phase: self._quiet_level(energy) for phase, energy in self._energies.items()}

    def candidates(self) -> tuple[Candidates, Candidates]:
        """Possible P and S: peaks of STA/LTA, with the filters of Ross and Ben-Zion (2014)."""
        p_filter, s_filter = self._polarisation_filters()
        return self._peaks("P", p_filter, *_P_WINDOWS_S), self._peaks("S", s_filter, *_S_WINDOWS_S)

    def weighed_candidates(self) -> list[Floats]:
        """For P and for S, the rows of time, clearness, rise and level over the noise.

        A true onset is sharp, lasts, and moves the ground as its phase does.
        """
        from hazard.monitoring.events import _picking_kernels as kernels

        short, long = map(self._frames, _LASTING_WINDOWS_S)
        rows = []
        for phase, found in zip("PS", self.candidates(), strict=True):
            lasting = kernels.energy_ratio(self._energies[phase], self._weights, short, long)
            rise = (found.rise + np.log(lasting[found.frames])) / 2
            rise[self._follow_clipping(found.times_s)] = 0
            clearness = rise + found.polarisation
            levels = np.log(self._level[found.frames])
            rows.append(np.array([found.times_s, clearness, rise / self.scatter, levels]))
        return rows

    def pair_evidence(self, p_frames: Integers, s_frames: Integers) -> Floats:
        """For pairs of P and S candidates, the logarithms of three energy ratios.

        They are: S over the P coda just before it; S over the strongest motion around it; and
        that P coda over the noise before P.
        """
        from hazard.monitoring.events import _picking_kernels as kernels

        level = (self._weights / self._noise["S"]) @ self._energies["S"]
        return kernels.pair_evidence(
            self._energies["P"], self._energies["S"], level, self._weights,
            p_frames, s_frames, self._frames(_S_WINDOWS_S[0]), self._frames(_P_WINDOWS_S[1]),
        )  # fmt: skip

    def onset(self, phase: str, rough_s: float, after_s: float = -np.inf) -> tuple[float, float]:
        """The refined time of a candidate and its standard error, in seconds."""
        from hazard.monitoring.events import _picking_kernels as kernels

        rough_s, after_s = rough_s - self.stretch.start_s, after_s - self.stretch.start_s
        start_s = max(rough_s - _REFINED_FROM_S, after_s, 0)
        first = round(start_s * self._rate_hz)
        last = round((rough_s + _REFINED_TO_S) * self._rate_hz)
        window = self._filtered[self._components[phase], :, first:last].astype(float)
        freedom = 2 * self._widths_hz / self._rate_hz * len(window)
        criterion = kernels.onset_criterion((window**2).sum(0), freedom, self._frame)
        best = int(criterion.argmin())
        # Twice as broad as for Gaussian noise: real noise and real onsets are less tidy.
        likelihood = np.exp((criterion[best] - criterion) / 4)
        spread = np.sqrt(likelihood @ (np.arange(len(criterion)) - best) ** 2 / likelihood.sum())
        time_s = self.stretch.start_s + (first + best) / self._rate_hz
        return time_s, float(np.hypot(spread, 1.5) / self._rate_hz)

    def extent(self, first_s: float, last_s: float) -> tuple[float, float]:
        """How long an event with onsets at these times lasts, and its peak over the noise."""
        short, long = map(self._frames, _LASTING_WINDOWS_S)
        first, last = (self._frames(at - self.stretch.start_s) for at in (first_s, last_s))
        noise = self._level[max(first - short - long, 0) : max(first - short, 1)].mean()
        faded = np.append(self._level[last:] < _FADED_ENERGY * noise, True)
        end = last + max(int(faded.argmax()), short)
        peak = self._level[first : last + long].max() / (noise + 1e-12)
        return self.stretch.start_s + end * self.frame_s - first_s, float(np.sqrt(peak))

    @cached_property
    def _level(self) -> Floats:
        """The energy of the next half second over that of the quieter seconds."""
        short = self._frames(_LASTING_WINDOWS_S[0])
        p, s = ((self._weights / self._noise[phase]) @ self._energies[phase] for phase in "PS")
        return np.convolve(p + s, np.ones(short) / (2 * short))[short - 1 :] + 1e-12

    def _follow_clipping(self, times_s: Floats) -> Booleans:
        """A record that rests on its limit is quiet in the band, and then seems to rise again."""
        samples = self.stretch.samples
        limits = np.array([samples.min(1), samples.max(1)])[..., None]
        rests = (samples[:, 1:] == samples[:, :-1]) & (samples[:, 1:] == limits).any(0)
        is_wide = np.ptp(limits, axis=0) > LEAST_FULL_SCALE
        rests_s = self.stretch.start_s + np.flatnonzero((rests & is_wide).any(0)) / self._rate_hz
        last, first = (rests_s.searchsorted(times_s - lag_s) for lag_s in _P_WINDOWS_S)
        return first < last

    def _frames(self, duration_s: float) -> int:
        return max(round(duration_s / self.frame_s), 1)

    def _quiet_level(self, energies: Floats) -> Floats:
        """Each band's energy in the quieter seconds of the record."""
        second = self._frames(1.0)
        whole = energies.shape[1] // second * second
        seconds = np.sort(energies[:, :whole].reshape(len(energies), -1, second).mean(2), axis=1)
        return seconds[:, seconds.shape[1] // 6] + 1e-12 * seconds[:, -1] + 1e-100

    def _polarisation_filters(self) -> tuple[Floats, Floats]:
        from hazard.monitoring.events import _picking_kernels as kernels

        if not self.is_polarised:
            return (np.ones(self._energies["P"].shape[1]),) * 2
        gains = self._weights / np.sqrt(self._noise["P"] + self._noise["S"])
        motion = np.zeros((3, self._filtered.shape[2]))
        motion[: len(self._filtered)] = (gains / gains.max()).astype(np.float32) @ self._filtered
        rectilinearity, incidence = kernels.polarisation(
            motion, self._frame, self._polarisation_window
        )
        on_noise = _POLARISATION_FLOOR + _POLARISATION_OF_NOISE
        return (
            (_POLARISATION_FLOOR + rectilinearity * incidence) / on_noise,
            (_POLARISATION_FLOOR + rectilinearity * (1 - incidence)) / on_noise,
        )

    def _peaks(self, phase: str, gain: Floats, short_s: float, long_s: float) -> Candidates:
        """The filter's gain weighs each peak. Applied to the samples it would make peaks of its
        own, because on noise it is random."""
        from scipy.ndimage import maximum_filter1d

        from hazard.monitoring.events import _picking_kernels as kernels

        short, long = self._frames(short_s), self._frames(long_s)
        rise = np.log(
            kernels.energy_ratio(self._energies[phase], self._weights, short, long) + 1e-9
        )
        is_peak = rise == maximum_filter1d(rise, 2 * short + 1)
        frames = np.flatnonzero(is_peak & (rise > _LEAST_RISE))
        times_s = self.stretch.start_s + frames * self.frame_s
        return Candidates(frames, times_s, rise[frames], np.log(gain[frames]))


def passband(rate_hz: float, band_hz: tuple[float, float]) -> tuple[float, float]:
    """As much of a band as a sampling rate allows, and an octave at least."""
    high_hz = min(band_hz[1], 0.45 * rate_hz)
    return min(band_hz[0], high_hz / 2), high_hz


@lru_cache(maxsize=64)
def _octave_bank(rate_hz: float, band_hz: tuple[float, float]) -> tuple[Floats, Floats]:
    """Butterworth band-passes about an octave wide that fill the band, and their widths."""
    from scipy.signal import butter

    low_hz, high_hz = passband(rate_hz, band_hz)
    edges = np.geomspace(low_hz, high_hz, round(np.log2(high_hz / low_hz)) + 1)
    sections = [butter(2, pair, "bandpass", fs=rate_hz, output="sos") for pair in pairwise(edges)]
    return np.array(sections), np.diff(edges)
