"""A known earthquake's windows of record, cut at its picks."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hazard._units import Floats
from hazard.monitoring.directions import Component
from hazard.monitoring.templates.correlation import Singles
from hazard.monitoring.templates.matcher import LEAST_STATIONS, LONGEST_MOVEOUT_S, Matcher
from hazard.monitoring.templates.records import Records

Onsets = Mapping[str, Mapping[str, np.datetime64]]
"""An event's picks, by station and then by phase."""

NOISE_LENGTHS = 2  # windows before a station's first, over which its noise is measured
_LEAST_POWER_RATIO = 2.0  # a window with more noise than signal adds little but scatter
_MOST_STATIONS = 10  # the nearest; the smaller events that are sought do not reach the others


@dataclass(frozen=True, eq=False, kw_only=True)
class Template:
    """A window for each channel. It depends on picks and records alone, not on the hypocentre."""

    start: int  # the sample of the grid at which its first window begins
    channels: NDArray[np.str_]
    stations: NDArray[np.str_]
    phases: NDArray[np.str_]
    delays: NDArray[np.int64]  # from the start to each window
    quiet_until: NDArray[np.int64]  # likewise, to the first onset's window at each one's station
    samples: Singles  # [window, sample]
    noise_powers: Floats


def template_span(onsets: Onsets, matcher: Matcher) -> range:
    """The samples that `cut_template` needs."""
    samples = [matcher.sample_at(time) for picks in onsets.values() for time in picks.values()]
    last = min(max(samples), min(samples) + LONGEST_MOVEOUT_S * matcher.rate_hz)
    return range(min(samples) - (NOISE_LENGTHS + 1) * matcher.length, last + matcher.length)


def cut_template(
    onsets: Onsets,
    records: Records,
    matcher: Matcher,
    *,
    station_of: Mapping[str, str],
    components: Mapping[str, Component],
) -> Template | None:
    """P on verticals and S on horizontals, or the only one picked; None if too few are clear."""
    rows = []
    for channel, values in zip(records.channels, records.values, strict=True):
        picks = onsets.get(station_of[channel])
        if not picks:
            continue
        preferred = "SP" if components[channel] == "horizontal" else "PS"
        phase = next(phase for phase in preferred if phase in picks)
        start, quiet = (
            matcher.sample_at(time) - matcher.lead - records.first
            for time in (picks[phase], min(picks.values()))
        )
        window = values[start : start + matcher.length]
        noise = mean_power(values[quiet - NOISE_LENGTHS * matcher.length : quiet])
        is_whole = len(window) == matcher.length and np.isfinite(window).all()
        if is_whole and mean_power(window) > _LEAST_POWER_RATIO * noise:
            rows.append((quiet, station_of[channel], channel, phase, start, window, noise))
    rows.sort(key=lambda row: row[:3])
    nearest = list(dict.fromkeys(row[1] for row in rows))[:_MOST_STATIONS]
    if len(nearest) < LEAST_STATIONS:
        return None
    kept = [row for row in rows if row[1] in nearest]
    quiets, stations, channels, phases, starts, windows, noises = map(
        np.array, zip(*kept, strict=True)
    )
    return Template(
        start=records.first + int(starts.min()),
        channels=channels,
        stations=stations,
        phases=phases,
        delays=starts - starts.min(),
        quiet_until=quiets - starts.min(),
        samples=windows,
        noise_powers=noises,
    )


def mean_power(values: NDArray) -> Floats:
    """The mean square along the last axis, of what was recorded; NaN if nothing was."""
    recorded = np.isfinite(values)
    squares = np.square(values, dtype=float).sum(axis=-1, where=recorded)
    with np.errstate(invalid="ignore"):
        return squares / recorded.sum(axis=-1)
