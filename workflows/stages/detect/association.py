"""From the detector's coincidences to events of known kinds, a quarter of an hour at a time."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from hazard._units import Floats
from hazard.monitoring import Station
from hazard.monitoring.events import PickerSettings
from hazard.monitoring.events.association import Finding, Sighting, sort_out
from hazard.monitoring.scoring import seconds
from hazard.monitoring.stations import separations_km
from workflows.engine.frames import as_arrays
from workflows.stages.detect.tables import event_tables, times_of
from workflows.storage.archive import Archive
from workflows.storage.parts import Arrays

# Slots count from 1970, so that no event depends on the tasks or on later days.
_SLOT_S = 900
_SLOTS_A_TASK = 8
_NOISE_S = 10.0
_SLOWEST_KM_S = 3.3
_LONGEST_CROSSING_S = 300.0
_SHOTS_AROUND_S = 400.0


class Alarms(NamedTuple):
    """Tables of the detector: its events' triggers, others that had a partner, and shots."""

    triggers: pd.DataFrame
    suspects: pd.DataFrame
    shots: pd.DataFrame

    def between(self, start_s: float, end_s: float) -> "Alarms":
        """The rows in a span of time. Each table is in order of `time_s`."""
        rows = (
            table.iloc[slice(*table["time_s"].searchsorted([start_s, end_s]))] for table in self
        )
        return Alarms(*(table.reset_index(drop=True) for table in rows))


@dataclass(frozen=True)
class Slots:
    """A task's slots, by their starts, with all that reaches into them."""

    starts_s: tuple[int, ...]
    alarms: Alarms
    archive: Archive


class Reach(NamedTuple):
    """How long before and after a trigger the other onsets of its event may come."""

    before_s: float
    after_s: float

    @classmethod
    def of(cls, stations: tuple[Station, ...], settings: PickerSettings) -> "Reach":
        """From the time that S takes to cross the network."""
        crossing_s = separations_km(stations).max(initial=0) / _SLOWEST_KM_S
        lag_s = settings.max_s_minus_p_s
        return cls(_NOISE_S + lag_s, min(crossing_s, _LONGEST_CROSSING_S) + lag_s + _NOISE_S)

    @property
    def margin_s(self) -> float:
        """How far beyond a slot its records are read."""
        return self.before_s + self.after_s


def slots_of(alarms: Alarms, archive: Archive, reach: Reach) -> list[Slots]:
    """The slots in which an event may begin, in tasks."""
    alarms = Alarms(*(_timed(table) for table in alarms))
    times_s = np.concatenate([alarms.triggers["time_s"], alarms.suspects["time_s"]])
    slots = np.unique((times_s + np.array([[-reach.before_s], [0], [reach.after_s]])) // _SLOT_S)
    tasks = []
    for task in np.unique(slots // _SLOTS_A_TASK):
        starts_s = tuple(_SLOT_S * int(slot) for slot in slots[slots // _SLOTS_A_TASK == task])
        span_s = np.array([starts_s[0] - reach.margin_s, starts_s[-1] + _SLOT_S + reach.margin_s])
        near = alarms.between(span_s[0] - _SHOTS_AROUND_S, span_s[1] + _SHOTS_AROUND_S)
        tasks.append(Slots(starts_s, near, archive.excerpt(*times_of(span_s))))
    return tasks


def associate(
    slots: Slots,
    stations: tuple[Station, ...],
    settings: PickerSettings,
    min_stations: int,
) -> Arrays:
    """The tables of the events that begin in some slots."""
    reach = Reach.of(stations, settings)
    tables = []
    for start_s in slots.starts_s:
        first_s, last_s = start_s - reach.margin_s, start_s + _SLOT_S + reach.margin_s
        near = slots.alarms.between(first_s - _SHOTS_AROUND_S, last_s + _SHOTS_AROUND_S)
        records = [
            record
            for span_s in _spans_s(near, reach).clip(first_s, last_s)
            if span_s[0] < span_s[1]
            for record in slots.archive.windows(*times_of(span_s))
        ]
        findings = sort_out(
            records,
            _coincidences(near.triggers, first_s),
            reference=times_of(np.array([first_s]))[0],
            stations=stations,
            shots_s={
                str(name): rows["time_s"].to_numpy() - first_s
                for name, rows in near.shots.groupby("station")
            },
            settings=settings,
            min_stations=min_stations,
        )
        inside = [each for each in findings if 0 <= each.time_s - reach.margin_s < _SLOT_S]
        tables.append(event_tables(inside, first_s))
    return as_arrays(**{name: pd.concat(each[name] for each in tables) for name in tables[0]})


def _timed(table: pd.DataFrame) -> pd.DataFrame:
    timed = table.assign(time_s=seconds(table["time"])).drop(columns="time")
    return timed.sort_values("time_s", kind="stable")


def _spans_s(alarms: Alarms, reach: Reach) -> Floats:
    """Rows of start and end: the time about the triggers, with overlapping stretches joined."""
    rows = pd.concat([alarms.triggers, alarms.suspects]).sort_values("time_s")
    starts_s = rows["time_s"].to_numpy() - reach.before_s
    ends_s = (rows["time_s"] + rows["duration_s"].clip(lower=reach.after_s)).cummax().to_numpy()
    opens = starts_s > np.append(-np.inf, ends_s[:-1])
    return np.column_stack([starts_s[opens], ends_s[np.roll(opens, -1)]])


def _coincidences(triggers: pd.DataFrame, reference_s: float) -> list[Finding]:
    events: dict[str, list[Sighting]] = {}
    columns = ["event_id", "station", "time_s", "duration_s", "peak_ratio"]
    for event_id, station, time_s, duration_s, peak in triggers[columns].itertuples(index=False):
        events.setdefault(event_id, []).append(
            Sighting(station, time_s - reference_s, duration_s, peak)
        )
    return [Finding(tuple(sightings)) for sightings in events.values()]
