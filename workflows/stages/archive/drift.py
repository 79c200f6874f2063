"""Estimating the clocks' drift from an archive's noise, as the last step of an ingest."""

from collections import defaultdict
from functools import cache
from typing import TypedDict

import numpy as np
import pandas as pd

from hazard._cautions import caution
from hazard.monitoring import drift
from hazard.monitoring.clocks import Clock
from hazard.monitoring.segments import DAY_NS, SECOND_NS
from workflows.engine.work import Work
from workflows.stages.archive.cautions import DRIFT_NOT_ESTIMATED
from workflows.storage.archive import Archive
from workflows.storage.archive.days import ChannelDay, read_day
from workflows.storage.folder import Folder

_PREFERENCE = ("vertical", "pressure", "horizontal", "other")


class _Correlations(TypedDict):
    cross_spectra: np.ndarray  # [pair, frequency]


def estimated_clocks(archive: Archive, trusted: str, work: Work) -> dict[str, Clock]:
    """Clocks for the stations that have no measured one, each right at its first sample."""
    names = archive.station_names
    pairs = drift.chosen_pairs(names, archive.stations, trusted)
    channels: dict[str, str] = {}
    for channel in sorted(archive.channels, key=lambda c: _PREFERENCE.index(archive.components[c])):
        channels.setdefault(archive.station_of[channel], channel)
    by_day: dict[int, dict[str, ChannelDay]] = defaultdict(dict)
    spans: dict[str, tuple[int, int]] = {}
    for entry in archive.dated_days:
        name = archive.station_of[entry.channel]
        spans[name] = spans.get(name, (entry.start_ns,))[0], entry.end_ns
        if channels[name] == entry.channel:
            by_day[entry.day][name] = entry
    parts = work.map(_correlate, by_day.values(), pairs, archive.folder) if pairs else []
    spectra = np.array([part.load()["cross_spectra"] for part in parts])
    days = np.array(list(by_day))
    fits = {pair: drift.pair_drift(days, spectra[:, n]) for n, pair in enumerate(pairs)}
    good = {pair: fit for pair, fit in fits.items() if fit}
    rates = drift.station_drifts(good, trusted)
    measured = {name for name, clock in archive.network.clocks.items() if not clock.estimated}
    if failed := sorted(set(names) - {trusted, *rates, *measured}):
        caution(DRIFT_NOT_ESTIMATED, stations=", ".join(failed), days=drift.FEWEST_DAYS)
    _write_tables(good, rates, work)
    return {
        name: _clock(rate, spans[name], archive.clock(trusted))
        for name, (rate, _) in rates.items()
        if name not in measured
    }


def _correlate(
    entries: dict[str, ChannelDay], pairs: list[drift.Pair], folder: Folder
) -> _Correlations:
    day = next(iter(entries.values())).day

    @cache
    def spectra(name: str) -> drift.Spectra:
        span = day * DAY_NS, (day + 1) * DAY_NS
        segments = read_day(folder, entries[name], *span) if name in entries else []
        return drift.whitened_spectra(segments, day)

    crossed = [drift.cross_spectrum(spectra(first), spectra(second)) for first, second in pairs]
    return {"cross_spectra": np.array(crossed)}


def _clock(s_per_day: float, span_ns: tuple[int, int], trusted: Clock) -> Clock:
    """A steady gain on the trusted clock, whose own measured drift is added."""
    start_ns, end_ns = span_ns
    times_ns = sorted({*span_ns, *(time for time in trusted.times_ns if start_ns < time < end_ns)})
    shared_s = trusted.offset_s(np.array(times_ns) / SECOND_NS)
    offsets_s = s_per_day * (np.array(times_ns) - start_ns) / DAY_NS + shared_s - shared_s[0]
    return Clock(tuple(times_ns), tuple(offsets_s.round(6).tolist()), estimated=True)


def _write_tables(
    pairs: dict[drift.Pair, drift.PairDrift], rates: dict[str, tuple[float, float]], work: Work
) -> None:
    shifts = [
        (*pair, str(np.datetime64(day, "D")), shift_s)
        for pair, fit in pairs.items()
        for day, shift_s in zip(fit.days.tolist(), fit.shifts_s - fit.shifts_s[0], strict=True)
    ]
    columns = ["first_station", "second_station", "day", "shift_s"]
    work.write_table("clock_shifts", pd.DataFrame(shifts, columns=columns))
    rows = [(name, *rate) for name, rate in rates.items()]
    columns = ["station", "drift_s_per_day", "error_s_per_day"]
    work.write_table("clock_drift", pd.DataFrame(rows, columns=columns))
