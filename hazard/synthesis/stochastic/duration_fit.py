"""T100 and the mean envelope of S waves, from weak records (RB-006-98, appendix 2, part 2)."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from hazard._cautions import caution
from hazard._errors import InputError
from hazard._units import Floats
from hazard.monitoring.clipping import is_clipped
from hazard.synthesis.cautions import NOT_RESOLVED
from hazard.synthesis.stochastic.cautions import DURATION_EXTRAPOLATED, DURATION_RECORDS_LEFT_OUT
from hazard.synthesis.stochastic.envelope import (
    TabulatedEnvelope,
    equivalent_duration,
    rms_duration,
    sampled,
)
from hazard.synthesis.stochastic.region import Region, RmsDurations
from hazard.synthesis.weak_motion import MIN_SIGNAL_TO_NOISE, quiet_until_s

Band = tuple[float, float]

WHOLE_BAND_HZ: Band = (0.5, 16.0)
BANDS_HZ = (WHOLE_BAND_HZ, (0.5, 1.0), (1.0, 2.0), (2.0, 4.0), (4.0, 8.0), (8.0, 16.0))
HORIZONTAL = "horizontal"
"""Both horizontals together. Their law in the whole band is that of the simulation."""

_FILTER_ORDER = 2  # a steeper one rings, which would pass for duration
_NEAR_NYQUIST = 0.4  # of the sampling rate
_FILTER_REACH_S = 1.0  # how far the filter spreads the first arrival into the noise
_SHORTEST_NOISE_S = 1.0
_FEWEST_RECORDS, _LEAST_DISTANCE_RATIO = 6, 1.5
_ENVELOPE_STEP = 0.25  # of an rms duration: fine enough for the onset, coarse enough to be smooth
_ENVELOPE_ENERGY = 0.999  # what comes later is dropped
_LARGEST_LG_ERROR, _LARGEST_EXPONENT_ERROR = 0.1, 0.3
_LIKELY_EXPONENTS = (0.0, 1.5)
_EXTRAPOLATION = 2.0  # the factor in distance within which a law is trusted beyond its records


@dataclass(frozen=True, eq=False)
class SWaves:
    """The squared acceleration from the S onset to the cut, less that of the noise."""

    power: Floats
    dt_s: float

    @property
    def rms_duration_s(self) -> float:
        """The root of its second central moment."""
        return rms_duration(self.power, self.dt_s * np.arange(self.power.size))

    def energy_by(self, rms_durations: Floats) -> Floats:
        """The share of its energy that has come by so many of its own rms durations."""
        energy = np.append(0, np.cumsum(self.power))
        samples = rms_durations * self.rms_duration_s / self.dt_s
        return np.interp(samples, np.arange(energy.size), energy / energy[-1])


@dataclass(frozen=True, eq=False)
class RecordWaves:
    """One record's S waves, for each component and band in which they can be measured."""

    rhypo_km: float
    waves: Mapping[tuple[str, Band], SWaves]

    @classmethod
    def of(
        cls,
        components_g: Mapping[str, Floats],
        *,
        dt_s: float,
        p_onset_s: float,
        s_onset_s: float,
        rhypo_km: float,
    ) -> "RecordWaves":
        """Cut h1, h2 and v at ``tS + 2 (tS - tP)``."""
        cut = slice(round(s_onset_s / dt_s), round((3 * s_onset_s - 2 * p_onset_s) / dt_s))
        waves = {}
        for component, samples_g in components_g.items():
            if is_clipped(samples_g) or not cut.start + 1 < cut.stop <= samples_g.size:
                continue
            quiet_s = quiet_until_s(samples_g[None], dt_s, p_onset_s) - _FILTER_REACH_S
            for band_hz in BANDS_HZ:
                if band_hz != WHOLE_BAND_HZ and band_hz[1] * dt_s > _NEAR_NYQUIST:
                    continue
                power = _band_passed(samples_g, dt_s, band_hz) ** 2
                noise = power[: round(quiet_s / dt_s)].mean() if quiet_s > _SHORTEST_NOISE_S else 0
                if power[cut].mean() > MIN_SIGNAL_TO_NOISE**2 * noise:
                    waves[component, band_hz] = SWaves(power[cut] - noise, dt_s)
        return cls(rhypo_km, {key: one for key, one in waves.items() if one.rms_duration_s > 0})

    def of_component(self, component: str, band_hz: Band) -> list[SWaves]:
        """Those of one component, or of `HORIZONTAL`."""
        labels = ("h1", "h2") if component == HORIZONTAL else (component,)
        return [self.waves[label, band_hz] for label in labels if (label, band_hz) in self.waves]


@dataclass(frozen=True, kw_only=True)
class DurationLaw:
    """``lg Trms = lg T100 + exponent lg(R / 100)``, its standard errors, and its data."""

    component: str
    band_hz: Band
    t100_s: float
    exponent: float
    lg_t100_error: float
    exponent_error: float
    rhypo_km: tuple[float, ...]
    rms_durations_s: tuple[float, ...]


@dataclass(frozen=True)
class DurationFit:
    """The laws, the simulation's first; and the mean envelope, in that law's durations of shaking.

    A duration of shaking is `envelope_factor` rms durations.
    """

    laws: tuple[DurationLaw, ...]
    envelope: TabulatedEnvelope
    envelope_factor: float

    @classmethod
    def of(cls, records: Sequence[RecordWaves]) -> "DurationFit":
        """Fit each component and band that has enough records."""
        waves = [record.of_component(HORIZONTAL, WHOLE_BAND_HZ) for record in records]
        laws = [
            _law(records, component, band_hz)
            for component in (HORIZONTAL, "h1", "h2", "v")
            for band_hz in BANDS_HZ
        ]
        measured = sum(map(bool, waves))
        if (law := laws[0]) is None:
            raise InputError(
                f"{measured} records are unclipped, clear of the noise and reach tS + 2 (tS - tP); "
                f"T100 needs {_FEWEST_RECORDS} or more, whose distances span a factor of "
                f"{_LEAST_DISTANCE_RATIO:g}; add records, or give t100_s"
            )
        if measured < len(records):
            caution(DURATION_RECORDS_LEFT_OUT, count=len(records) - measured, total=len(records))
        is_likely = _LIKELY_EXPONENTS[0] <= law.exponent <= _LIKELY_EXPONENTS[1]
        if not is_likely or law.exponent_error > _LARGEST_EXPONENT_ERROR:
            caution(NOT_RESOLVED, parameter="rms_duration.exponent")
        if law.lg_t100_error > _LARGEST_LG_ERROR:
            caution(NOT_RESOLVED, parameter="rms_duration.t100_s")
        envelope = _mean_envelope([one for of_record in waves for one in of_record])
        factor = equivalent_duration(*sampled(envelope))
        in_durations = replace(envelope, length=envelope.length / factor)
        return cls(tuple(filter(None, laws)), in_durations, factor)

    def applied_to(self, region: Region, *, soil_s: float = 0.0) -> Region:
        """The region with these durations and this envelope."""
        law = self.laws[0]
        durations = RmsDurations(
            t100_s=float(f"{law.t100_s:.3g}"),  # as it is printed
            soil_s=soil_s,
            envelope_factor=self.envelope_factor,
            exponent=law.exponent,
        )
        return replace(region, durations=durations, envelope=self.envelope)

    def caution_outside(self, rhypo_km: ArrayLike) -> None:
        """Give a caution if some distance is far from all of the records'."""
        nearest_km, farthest_km = min(self.laws[0].rhypo_km), max(self.laws[0].rhypo_km)
        used_km = np.asarray(rhypo_km)
        if max(nearest_km / used_km.min(), used_km.max() / farthest_km) > _EXTRAPOLATION:
            caution(DURATION_EXTRAPOLATED, nearest_km=nearest_km, farthest_km=farthest_km)


def _band_passed(samples: Floats, dt_s: float, band_hz: Band) -> Floats:
    from scipy.signal import butter, sosfiltfilt

    corners_hz = np.minimum(band_hz, _NEAR_NYQUIST / dt_s)
    return sosfiltfilt(
        butter(_FILTER_ORDER, corners_hz, "band", fs=1 / dt_s, output="sos"), samples
    )


def _law(records: Sequence[RecordWaves], component: str, band_hz: Band) -> DurationLaw | None:
    """A record counts once, by the geometric mean of its components."""
    points = [
        (record.rhypo_km, np.mean([np.log10(one.rms_duration_s) for one in waves]))
        for record in records
        if (waves := record.of_component(component, band_hz))
    ]
    if len(points) < _FEWEST_RECORDS:
        return None
    rhypo_km, lg_durations = np.transpose(points)
    if rhypo_km.max() < _LEAST_DISTANCE_RATIO * rhypo_km.min():
        return None
    (exponent, lg_t100), covariance = np.polyfit(
        np.log10(rhypo_km / 100), lg_durations, 1, cov=True
    )
    return DurationLaw(
        component=component,
        band_hz=band_hz,
        t100_s=float(10**lg_t100),
        exponent=float(exponent),
        lg_t100_error=math.sqrt(covariance[1, 1]),
        exponent_error=math.sqrt(covariance[0, 0]),
        rhypo_km=tuple(rhypo_km.tolist()),
        rms_durations_s=tuple((10**lg_durations).tolist()),
    )


def _mean_envelope(waves: Sequence[SWaves]) -> TabulatedEnvelope:
    """The mean of powers of unit energy, with time in rms durations.

    Their centres differ, which widens the mean. It is brought back to an rms duration of one.
    """
    longest = max(one.power.size * one.dt_s / one.rms_duration_s for one in waves)
    edges = np.arange(0, longest + _ENVELOPE_STEP, _ENVELOPE_STEP)
    energy = np.mean([one.energy_by(edges) for one in waves], axis=0)
    powers = np.maximum(np.diff(energy[: np.argmax(energy >= _ENVELOPE_ENERGY) + 1]), 0)
    envelope = TabulatedEnvelope(tuple((powers / powers.max()).tolist()), length=1.0)
    return replace(envelope, length=1 / rms_duration(*sampled(envelope)))
