"""The matches of templates in one hour of UTC.

Each hour has its own thresholds, from its own records. So a match does not depend on what else the
archive holds, nor on the other templates.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from hazard._units import Floats
from hazard.monitoring.templates.amplitude import amplitude_ratio
from hazard.monitoring.templates.correlation import (
    PATTERNS_AT_ONCE,
    Correlator,
    Pattern,
    Singles,
    unit_shapes,
)
from hazard.monitoring.templates.matcher import LEAST_STATIONS, LONGEST_MOVEOUT_S, Matcher
from hazard.monitoring.templates.records import Records
from hazard.monitoring.templates.template import NOISE_LENGTHS, Template, mean_power

HOUR_S = 3600
_MAD_OVER_SIGMA = 0.6745
_STRIDE = 16  # samples so far apart are independent, and an hour has enough of them for a median
_NEARBY_LENGTHS = 10  # on each side of a peak, for the scatter in a coda, a song or a ship's noise
_LEAST_STATION_MAD = 3.0  # two standard deviations, at which a station is said to agree
_SHARE_WITHOUT_BEST = 0.6  # of the threshold, which the other stations must reach by themselves
_CODA_OVER_BACKGROUND = 4.0  # in power
_LAG_CYCLES = 3  # of the band's highest frequency, on each side
_LENGTHS_BACK = np.arange(1, NOISE_LENGTHS + 1)
_MEDIAN_OF_SQUARE = 0.455  # of a standard normal variable


@dataclass(frozen=True, eq=False, kw_only=True)
class Match:
    """A time at which the records resemble a template. Arrays have a value for each window."""

    start: int  # as the template's
    correlation: float  # the mean over the windows that have records
    significance_mad: float
    n_stations: int  # that agree
    amplitude_ratio: float  # to the template
    coefficients: Floats  # NaN where there is no record
    best_coefficients: Floats  # at each window's own lag; NaN if it has no peak nearby
    lags_s: Floats


def hour_span(hour: int, matcher: Matcher) -> range:
    """The samples that `search_hour` needs for an hour, which counts from 1970."""
    margin = (_NEARBY_LENGTHS + 2) * matcher.length + LONGEST_MOVEOUT_S * matcher.rate_hz
    start = hour * HOUR_S * matcher.rate_hz
    return range(start - margin, start + HOUR_S * matcher.rate_hz + margin)


def search_hour(
    hour: int, records: Records, templates: Sequence[Template], matcher: Matcher
) -> Iterator[list[Match]]:
    """Each template's matches that start in the hour. The records cover its `hour_span`."""
    search = _Search(hour, records, matcher)
    rows = {channel: row for row, channel in enumerate(records.channels)}
    for first in range(0, len(templates), PATTERNS_AT_ONCE):
        batch = templates[first : first + PATTERNS_AT_ONCE]
        patterns = [
            Pattern(
                unit_shapes(template.samples),
                np.array([rows[channel] for channel in template.channels]),
                template.delays,
            )
            for template in batch
        ]
        yield from map(search.matches, batch, patterns, search.correlator.sums(patterns))


class _Search:
    def __init__(self, hour: int, records: Records, matcher: Matcher) -> None:
        self.records, self.matcher = records, matcher
        self.correlator = Correlator(records.values, matcher.length)
        start = hour * HOUR_S * matcher.rate_hz - records.first
        self.own = slice(start, start + HOUR_S * matcher.rate_hz)
        self.windows = sliding_window_view(records.values, matcher.length, axis=1)
        # No noise scatters less than that which is white in the band.
        low_hz, high_hz = matcher.band_hz
        self.least_mad = _MAD_OVER_SIGMA / np.sqrt(2 * (high_hz - low_hz) * matcher.length_s)

    @cached_property
    def background_powers(self) -> Floats:
        """Each channel's usual power in the hour."""
        thinned = self.records.values[:, self.own][:, ::_STRIDE]
        medians = [_median_size(row[np.isfinite(row)]) for row in thinned]
        return np.square(medians) / _MEDIAN_OF_SQUARE

    def matches(self, template: Template, pattern: Pattern, sums: Singles) -> list[Match]:
        """Dividing by the root of their number keeps the scatter level as channels come and go."""
        counts, matcher = self.correlator.counts(pattern), self.matcher
        scores = np.maximum(counts, 1)
        np.divide(sums, np.sqrt(scores, out=scores), out=scores)

        def scatter(span: slice, stride: int) -> float:
            return _median_size(scores[span][::stride][counts[span][::stride] > 0])

        hourly_mad = max(scatter(self.own, _STRIDE), self.least_mad)
        nearby = _NEARBY_LENGTHS * matcher.length
        found = []
        for peak in self._peaks(scores, matcher.threshold_mad * hourly_mad):
            if sums[peak] < matcher.min_correlation * counts[peak]:
                continue
            mad = max(hourly_mad, scatter(slice(peak - nearby, peak + nearby), 1))
            if scores[peak] >= matcher.threshold_mad * mad:
                found.append(self._examined(template, pattern, peak, mad))
        return [match for match in found if match]

    def _peaks(self, scores: Singles, threshold: float) -> list[int]:
        """The samples above a threshold that are the highest within half a window."""
        reach = self.matcher.length // 2
        above = self.own.start + np.flatnonzero(scores[self.own] >= threshold)
        around = scores[above[:, None] + np.arange(-reach, reach + 1)]
        return above[around.argmax(axis=1) == reach].tolist()

    def _examined(
        self, template: Template, pattern: Pattern, peak: int, mad: float
    ) -> Match | None:
        """The match at a peak, unless too few stations make it, or it is part of a coda."""
        from hazard.monitoring.templates._kernels import near_correlations

        matcher, channels, starts = self.matcher, pattern.channels, peak + pattern.delays
        reach = round(_LAG_CYCLES * matcher.rate_hz / matcher.band_hz[1])
        by_lag = np.empty((len(channels), 2 * reach + 1))
        near_correlations(self.records.values, channels, starts - reach, pattern.shapes, by_lag)
        live = self.correlator.live[channels, starts]
        coefficients = by_lag[live, reach]
        n_stations, without_best_mad = _agreement(coefficients / mad, template.stations[live])
        if n_stations < LEAST_STATIONS:
            return None
        if without_best_mad < _SHARE_WITHOUT_BEST * matcher.threshold_mad:
            return None

        windows = self.windows[channels, starts][live]
        earlier = peak + template.quiet_until[:, None] - matcher.length * _LENGTHS_BACK
        before = mean_power(self.windows[channels[:, None], earlier][live])
        if _is_coda(mean_power(windows), before[:, 0], self.background_powers[channels][live]):
            return None
        best_coefficients, lags = _vertices(np.where(live[:, None], by_lag, np.nan))
        return Match(
            start=self.records.first + peak,
            correlation=float(coefficients.mean()),
            significance_mad=float(coefficients.sum() / np.sqrt(live.sum()) / mad),
            n_stations=n_stations,
            amplitude_ratio=amplitude_ratio(
                windows,
                template.samples[live],
                noise_powers=before.mean(axis=1),
                template_noise_powers=template.noise_powers[live],
            ),
            coefficients=np.where(live, by_lag[:, reach], np.nan),
            best_coefficients=best_coefficients,
            lags_s=(lags - reach) / matcher.rate_hz,
        )


def _median_size(values: NDArray) -> float:
    """The median absolute value, or 0 of nothing."""
    middle = len(values) // 2
    return float(np.partition(np.abs(values), middle)[middle]) if len(values) else 0.0


def _agreement(scores_mad: Floats, stations: NDArray[np.str_]) -> tuple[int, float]:
    """How many stations stand out, and how far the network does without the best of them."""
    members = np.unique(stations, return_inverse=True)[1]
    sums, counts = np.bincount(members, scores_mad), np.bincount(members)
    others = (sums.sum() - sums) / np.sqrt(np.maximum(counts.sum() - counts, 1))
    return int((sums / np.sqrt(counts) >= _LEAST_STATION_MAD).sum()), float(others.min())


def _is_coda(powers: Floats, before: Floats, background: Floats) -> bool:
    """Whether most channels were loud already, and have grown no louder."""
    return bool(np.mean((before > _CODA_OVER_BACKGROUND * background) & (powers < before)) > 0.5)


def _vertices(curves: Floats) -> tuple[Floats, Floats]:
    """The height and the position of each row's peak, by a parabola; NaN for one at an end."""
    top = np.nan_to_num(curves, nan=-1).argmax(axis=1)
    inner = np.clip(top, 1, curves.shape[1] - 2)
    left, middle, right = (curves[np.arange(len(curves)), inner + step] for step in (-1, 0, 1))
    bend = np.where(top == inner, np.minimum(left - 2 * middle + right, -1e-12), np.nan)
    shift = (left - right) / (2 * bend)
    return np.minimum(middle - (left - right) * shift / 4, 1), inner + shift
