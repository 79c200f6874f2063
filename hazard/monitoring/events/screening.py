"""Picks that cannot be used, and why."""

from collections import Counter
from collections.abc import Sequence
from difflib import get_close_matches

import numpy as np
import pandas as pd

from hazard._cautions import Words, caution
from hazard._errors import InputError, suggestion
from hazard.monitoring import Station
from hazard.monitoring.events._cautions import (
    KINDS_DIFFER,
    MORE_PLACES,
    ODD_KINDS,
    PLACE,
    S_BEFORE_P,
    STRAY_TIMES,
    UNKNOWN_STATIONS,
)
from hazard.monitoring.events.kinds import KINDS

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
    picks["kind"] = _kinds(picks)
    picks["fault"] = ""
    _mark_unknown_stations(picks, list(station_rows(stations)))
    _mark_stray_times(picks)
    _mark_s_before_p(picks)
    return picks


def station_rows(stations: Sequence[Station]) -> dict[str, int]:
    """The names that picks may give to each station: its code if that is unique, or NET.CODE."""
    uses = Counter(station.code for station in stations)
    return {
        **{station.code: row for row, station in enumerate(stations) if uses[station.code] == 1},
        **{
            f"{station.network}.{station.code}": row
            for row, station in enumerate(stations)
            if station.network
        },
    }


def _kinds(picks: pd.DataFrame) -> pd.Series:
    """The kind that each pick's event is said to have, or nothing. One row may say it for all."""
    if "kind" not in picks:
        return pd.Series("", picks.index)
    words = picks["kind"].astype(object).fillna("").astype(str).str.lower()
    words = words.str.replace(r"air[-_ ]?gun", "air gun", regex=True).str.strip()
    if odd := sorted(set(words) - {"", *KINDS}):
        caution(ODD_KINDS, words=", ".join(map(repr, odd[:_NAMED])), kinds=", ".join(KINDS))
    of_event = words.where(words.isin(KINDS)).groupby(picks["event_id"])
    differ = of_event.transform("nunique") > 1
    if differ.any():
        caution(
            KINDS_DIFFER, events=", ".join(map(str, picks["event_id"][differ].unique()[:_NAMED]))
        )
    return of_event.transform("first").mask(differ).fillna("")


def _mark_unknown_stations(picks: pd.DataFrame, known: list[str]) -> None:
    unknown = ~picks["station"].isin(known)
    names = picks["station"][unknown].unique()
    if len(picks) and unknown.all():
        raise InputError(
            *(
                f"unknown station {name!r}; add it to the station table, or correct the name: "
                f"{suggestion(name, known)}"
                for name in names[:_NAMED]
            )
        )
    if len(names):
        likeliest = [match for name in names for match in get_close_matches(str(name), known, n=1)]
        shown = list(dict.fromkeys([*likeliest, *known]))
        listed = ", ".join(shown[:_NAMED]) + (", …" if len(shown) > _NAMED else "")
        caution(UNKNOWN_STATIONS, stations=", ".join(map(repr, names)), known=listed)
    picks.loc[unknown, "fault"] = "unknown station"


def _mark_stray_times(picks: pd.DataFrame) -> None:
    middle = picks.groupby("event_id", sort=False)["time"].transform("median")
    stray = ~((picks["time"] - middle).abs() <= _LONGEST_EVENT)
    if stray.any():
        caution(STRAY_TIMES, places=_places(picks[stray]))
    picks.loc[stray, "fault"] = "time far from the event's other picks"


def _mark_s_before_p(picks: pd.DataFrame) -> None:
    usable = picks["use"] & (picks["fault"] == "")

    def at_station(phase: str, statistic: str) -> pd.Series:
        times = picks["time"].where(usable & (picks["phase"] == phase))
        return times.groupby([picks["event_id"], picks["station"]]).transform(statistic)

    swapped = usable & (at_station("S", "min") <= at_station("P", "max"))
    if swapped.any():
        caution(S_BEFORE_P, places=_places(picks[swapped]))
    picks.loc[swapped, "fault"] = "S before P"


def _places(picks: pd.DataFrame) -> Words:
    """The first few events and stations of some picks."""
    places = picks[["event_id", "station"]].drop_duplicates().to_numpy()
    phrases = [PLACE.filled(event=event, station=station) for event, station in places[:_NAMED]]
    if len(places) > _NAMED:
        phrases.append(MORE_PLACES.filled(count=len(places) - _NAMED))
    return Words.joined(" / ", phrases)
