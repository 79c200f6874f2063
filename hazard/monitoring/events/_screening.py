"""Picks that cannot be used, and why."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd

from hazard._cautions import caution
from hazard._errors import InputError, suggestion
from hazard.monitoring import Station

DEFAULT_UNCERTAINTY_S = {"P": 0.05, "S": 0.1}
_LONGEST_EVENT = pd.Timedelta(minutes=30)
_NAMED = 5


def screen_picks(picks: pd.DataFrame, stations: Sequence[Station]) -> pd.DataFrame:
    """The picks with every optional column filled in, and a ``fault`` for each unusable one.

    Each kind of fault is told once as a caution. It is an error only if no station is known.
    """
    if not stations:
        raise InputError("location needs the stations' coordinates; give a station table")
    if missing := [name for name in ("event_id", "station", "phase", "time") if name not in picks]:
        raise InputError(f"the picks have no column {missing[0]!r}; add it")
    if odd := sorted(set(picks["phase"]) - set(DEFAULT_UNCERTAINTY_S)):
        raise InputError(f"a pick's phase must be P or S, not {odd[0]!r}")
    picks = picks.reset_index(drop=True)
    defaults = {"uncertainty_s": np.nan, "coda_s": np.nan, "coda_cut": False, "use": True}
    picks = picks.assign(**{name: value for name, value in defaults.items() if name not in picks})
    picks["uncertainty_s"] = picks["uncertainty_s"].fillna(
        picks["phase"].map(DEFAULT_UNCERTAINTY_S)
    )
    picks["time"] = pd.to_datetime(picks["time"], utc=True).dt.tz_localize(None).dt.as_unit("us")
    picks["fault"] = ""
    _mark_unknown_stations(picks, list(station_rows(stations)))
    _mark_stray_times(picks)
    _mark_s_before_p(picks)
    return picks


def station_rows(stations: Sequence[Station]) -> dict[str, int]:
    """The names that picks may give to each station: its code if that is unique, or NET.CODE."""
    uses = Counter(station.code for station in stations)
    return {
        **{each.code: row for row, each in enumerate(stations) if uses[each.code] == 1},
        **{f"{each.network}.{each.code}": row for row, each in enumerate(stations) if each.network},
    }


def _mark_unknown_stations(picks: pd.DataFrame, known: list[str]) -> None:
    unknown = ~picks["station"].isin(known)
    names = picks["station"][unknown].unique()
    messages = [
        f"unknown station {name!r}; add it to the station table, or correct the name: "
        f"{suggestion(name, known)}"
        for name in names[:_NAMED]
    ]
    if len(picks) and unknown.all():
        raise InputError(*messages)
    for message in messages:
        caution(f"picks are left out: {message}")
    if len(names) > _NAMED:
        caution(f"picks are left out at more unknown stations: {', '.join(names[_NAMED:])}")
    picks.loc[unknown, "fault"] = "unknown station"


def _mark_stray_times(picks: pd.DataFrame) -> None:
    middle = picks.groupby("event_id", sort=False)["time"].transform("median")
    stray = ~((picks["time"] - middle).abs() <= _LONGEST_EVENT)
    _mark(picks, stray, "time far from the event's other picks", "check its date and hour")


def _mark_s_before_p(picks: pd.DataFrame) -> None:
    usable = picks["use"] & (picks["fault"] == "")

    def at_station(phase: str, statistic: str) -> pd.Series:
        times = picks["time"].where(usable & (picks["phase"] == phase))
        return times.groupby([picks["event_id"], picks["station"]]).transform(statistic)

    swapped = usable & (at_station("S", "min") <= at_station("P", "max"))
    _mark(picks, swapped, "S before P", "correct one of the two times")


def _mark(picks: pd.DataFrame, faulty: pd.Series, fault: str, fix: str) -> None:
    places = picks.loc[faulty, ["event_id", "station"]].drop_duplicates().to_numpy()
    for event_id, station in places[:_NAMED]:
        caution(f"picks are left out: event {event_id}, station {station}: {fault}; {fix}")
    if len(places) > _NAMED:
        caution(f"picks are left out in {len(places) - _NAMED} more places: {fault}")
    picks.loc[faulty, "fault"] = fault
