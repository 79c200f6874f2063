"""Picking one detection after another: what to read for each, and which are one earthquake."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from hazard.monitoring import StationWindow
from hazard.monitoring.events._frame import LEAST_STATIONS
from hazard.monitoring.events._picker import (
    EARLIEST_P_S,
    Pick,
    PickerSettings,
    pick_event,
    with_coda,
)
from hazard.monitoring.events._problem import UNKNOWNS
from hazard.monitoring.events._stretches import seconds_between, unbroken_stretches
from hazard.monitoring.events.kinds import AIR_GUN, WHALE

Reader = Callable[[np.datetime64, np.datetime64], Sequence[StationWindow]]

_NOISE_S, _TAIL_S = 12.0, 5.0
_TRIGGER_ERROR_S = 0.5
_CODA_OVER_DETECTION = 1.5
_LONGEST_S = 900
_SECOND = np.timedelta64(1, "s")
_SHARP_ENOUGH_S = 0.1  # so that one very sharp pick does not outweigh several good ones
_BLUNT_S = 0.25
_SAME_ONSET = pd.Timedelta(seconds=0.15)


class Trigger(NamedTuple):
    """When an event reached a station, and when the next one did."""

    station: str
    time: np.datetime64
    following: np.datetime64 | None = None


class DetectedEvent(NamedTuple):
    """A detection, with its triggers in order of time, and its picks if it has them yet."""

    event_id: str
    kind: str
    duration_s: float
    triggers: tuple[Trigger, ...]
    picks: tuple[Pick, ...] = ()

    @property
    def time(self) -> np.datetime64:
        """When it reached the first station."""
        return self.triggers[0].time


def longest_span(trigger: np.datetime64) -> tuple[np.datetime64, np.datetime64]:
    """All that `pick_detection` may read: from the noise before the earliest P."""
    return trigger - round(_NOISE_S - EARLIEST_P_S) * _SECOND, trigger + _LONGEST_S * _SECOND


def pick_detection(read: Reader, event: DetectedEvent, settings: PickerSettings) -> list[Pick]:
    """A detection's picks, from longer and longer records while most of their codas go on.

    An event that has picks keeps them. A call or a shot has its triggers for picks.
    """
    if event.kind in (WHALE, AIR_GUN):
        return [Pick(seen.station, "P", seen.time, _TRIGGER_ERROR_S) for seen in event.triggers]
    start, _ = longest_span(event.time)
    following = [seen.following for seen in event.triggers if seen.following is not None]
    next_event = min(following, default=None)
    if event.picks:
        onsets_s = seconds_between(event.time, max(pick.time for pick in event.picks)) + _TAIL_S
        last = max(following) if len(following) == len(event.triggers) else None
    else:
        onsets_s, last = settings.max_moveout_s + settings.max_s_minus_p_s, next_event
    room_s = np.inf if last is None else seconds_between(event.time, last)
    limit_s = min(max(room_s, onsets_s), _LONGEST_S)
    length_s = onsets_s + _CODA_OVER_DETECTION * event.duration_s
    while True:
        records = read(start, event.time + round(min(length_s, limit_s)) * _SECOND)
        if event.picks:
            picks = _with_codas(records, event, settings)
        else:
            picks = pick_event(records, event.time, next_event, settings)
        cut = [pick.coda_cut for pick in picks if pick.phase == "P"]
        if length_s >= limit_s or 2 * sum(cut) <= len(cut):
            return picks
        length_s *= 3


def _with_codas(
    records: Sequence[StationWindow], event: DetectedEvent, settings: PickerSettings
) -> list[Pick]:
    """The event's picks. Each coda ends, at the latest, when another event reaches its station."""
    picks = []
    record_of = {record.station: record for record in records}
    for seen in event.triggers:
        own = [pick for pick in event.picks if pick.station == seen.station]
        until_s = np.inf if seen.following is None else seconds_between(seen.time, seen.following)
        stretches = unbroken_stretches(record_of[seen.station], seen.time)
        if held := [stretch for stretch in stretches if stretch.start_s < 0 < stretch.end_s]:
            own = with_coda(own, held[0], seen.time, until_s, settings)
        picks += own
    return picks


def are_of_use(picks: pd.DataFrame) -> pd.Series:
    """All but the blunt picks of events that can be located without them.

    Noise gives blunt onsets too, and several of them would outvote a sharp one.
    """
    is_sharp, event = picks["uncertainty_s"] <= _BLUNT_S, picks["event_id"]
    stations = picks["station"].where(is_sharp).groupby(event).transform("nunique")
    count = is_sharp.groupby(event).transform("sum")
    return is_sharp | (stations < LEAST_STATIONS) | (count <= UNKNOWNS)


def clearest_event(picks: pd.DataFrame) -> str:
    """The event with the most and the sharpest picks."""
    merit = 1 / (_SHARP_ENOUGH_S + picks["uncertainty_s"])
    return str(merit.groupby(picks["event_id"]).sum().idxmax())


def without_repeats(picks: pd.DataFrame) -> pd.DataFrame:
    """Leave out an event if half of its onsets belong to one with more picks, or an earlier one.

    P and S of one earthquake can each set off the detector.
    """
    ordered = picks.assign(order=pd.factorize(picks["event_id"])[0]).sort_values(
        ["station", "time"]
    )
    sizes = np.bincount(ordered["order"])
    same = (ordered["station"] == ordered["station"].shift()) & (
        ordered["time"].diff() <= _SAME_ONSET
    )
    rows = np.flatnonzero(same)
    twins = np.sort(ordered["order"].to_numpy()[np.column_stack([rows - 1, rows])], axis=1)
    pairs, shared = np.unique(twins[twins[:, 0] != twins[:, 1]], axis=0, return_counts=True)
    earlier, later = pairs.T
    weaker = np.where(sizes[later] <= sizes[earlier], later, earlier)
    repeats = np.extract(2 * shared >= sizes[weaker], weaker)
    return picks[~ordered["order"].isin(repeats).sort_index()].reset_index(drop=True)
