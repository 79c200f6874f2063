"""From finished picks and the archive to the amplitudes that magnitudes are made of."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from hazard.monitoring.directions import is_accelerometer
from hazard.monitoring.events.amplitudes import (
    Amplitude,
    Span,
    caution_of_channels,
    measure,
    wave_spans,
)
from hazard.monitoring.instruments import Response
from hazard.monitoring.segments import DAY_NS, SECOND_NS
from workflows.engine.frames import as_arrays, as_table
from workflows.engine.work import Work
from workflows.storage.archive import Archive
from workflows.storage.parts import Arrays

_SPANS_A_TASK = 2000
_READ_AT_ONCE_NS = 600 * SECOND_NS
_TYPES = Amplitude.__annotations__
_ON_PICKS = ("amplitude_nm", "amplitude_counts", "clipped", "is_quiet")


def with_amplitudes(picks: pd.DataFrame, archive: Archive, work: Work) -> pd.DataFrame:
    """The picks with `amplitude_nm, amplitude_counts, clipped` on each S, or else on the P.

    A coda is also marked as cut where the noise before its P is well over the station's usual.
    """
    spans = wave_spans(picks)
    batches = list(_batches(spans))
    jobs = [(batch[["station", *Span._fields]], _excerpt(archive, batch)) for batch in batches]
    blanks = Amplitude()._asdict()
    columns = {name: np.full(len(picks), blanks[name]) for name in _ON_PICKS}
    if jobs:
        spans = pd.concat(batches)
        found = as_table(work.joined(work.map(_measure, jobs)), "amplitudes")
        found["station"] = spans["station"].to_numpy()
        for name, column in columns.items():
            rows = spans["p_row" if name == "is_quiet" else "row"].to_numpy()
            column[rows[rows >= 0]] = found[name].to_numpy()[rows >= 0]
        if not archive.simulated:
            caution_of_channels(found)
    is_buried = ~columns.pop("is_quiet") & picks["coda_s"].notna()
    return picks.assign(coda_cut=picks["coda_cut"] | is_buried, **columns)


def _batches(spans: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """No batch spans two days, so an archive that has grown is measured only where it is new."""
    for _, day in spans.groupby(spans["p_ns"] // DAY_NS):
        for first in range(0, len(day), _SPANS_A_TASK):
            yield day.iloc[first : first + _SPANS_A_TASK]


def _needed(spans: pd.DataFrame) -> tuple[np.datetime64, np.datetime64]:
    ends_ns = np.array([Span(*row).needed_ns for row in spans[list(Span._fields)].to_numpy()])
    return np.datetime64(int(ends_ns.min()), "ns"), np.datetime64(int(ends_ns.max()), "ns")


def _excerpt(archive: Archive, spans: pd.DataFrame) -> Archive:
    return archive.excerpt(*_needed(spans), set(spans["station"]))


def _measure(job: tuple[pd.DataFrame, Archive]) -> Arrays:
    """The spans come by station and time, so that neighbours share one reading of the archive."""
    spans, archive = job
    amplitudes = []
    stretch = spans["p_ns"] // _READ_AT_ONCE_NS
    for _, together in spans.groupby([spans["station"], stretch], sort=False):
        station, day = together["station"].iloc[0], together["p_ns"].iloc[0] // DAY_NS
        is_recorded = station in archive.station_names
        segments = archive.segments(*_needed(together), [station]) if is_recorded else []
        noise = {entry.channel: entry.noise_counts for entry in archive.days if entry.day == day}
        for span in map(Span._make, together[list(Span._fields)].to_numpy().tolist()):
            amplitudes.append(
                measure(
                    segments,
                    span,
                    response_of=partial(_response, archive, span.p_ns),
                    usual_noise_counts={name: level for name, level in noise.items() if level},
                    dips_deg=archive.dips_deg,
                )
            )
    return as_arrays(amplitudes=pd.DataFrame(amplitudes, columns=list(_TYPES)).astype(_TYPES))


def _response(archive: Archive, time_ns: int, channel: str) -> Response | None:
    """That of the inventory at the time, or else the archive's flat gain for a seismometer."""
    for each in archive.network.mountings:
        if each.channel == channel and each.response and each.overlaps(time_ns, time_ns + 1):
            return each.response
    is_seismometer = archive.components[channel] != "pressure" and not is_accelerometer(channel)
    gain = archive.counts_per_m_s
    return Response.flat(gain) if gain and is_seismometer else None
