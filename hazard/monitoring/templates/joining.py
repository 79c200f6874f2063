"""One catalogue from the events that were picked and the matches of their templates."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from hazard.monitoring.events.kinds import LOCAL, SET_ASIDE
from hazard.monitoring.templates.geometry import PHASES, Paths, Row
from hazard.monitoring.templates.new_event import (
    MAGNITUDE_COLUMNS,
    RATIO_SATURATES_ABOVE,
    Parent,
    placed_event,
    relative_magnitude,
)
from hazard.monitoring.templates.search import Match
from hazard.monitoring.templates.sorting import Footprint, is_steady, sort_matches

FOUND_BY, PICKS, TEMPLATE = "found_by", "picks", "template"
RELATIVE = "the magnitude is relative to its templates"
VERDICTS = ITSELF, KNOWN, NEW, PLACED, WEAKER, STEADY = (
    "itself", "known event", "new event", "placed event", "weaker match", "steady pace",
)  # fmt: skip
# A match this share of a window from an onset holds mostly that onset's waves.
_SAME_ONSET_LENGTHS = 2 / 3
_MATCH_COLUMNS = {
    "template_id": str,
    "time": "M8[us]",
    "correlation": float,
    "significance_mad": float,
    "n_channels": int,
    "n_stations": int,
    "amplitude_ratio": float,
    "magnitude": float,
    "verdict": str,
    "event_id": str,
}
_EPOCH, _SECOND = np.datetime64(0, "us"), np.timedelta64(1, "s")


class Joined(NamedTuple):
    """The tables of events and arrivals as `locate_events` gives them, and a row for each match."""

    events: pd.DataFrame
    arrivals: pd.DataFrame
    matches: pd.DataFrame


def trusted_picks(events: pd.DataFrame, arrivals: pd.DataFrame) -> dict[str, list[Row]]:
    """Each event's picks, but for those that a constrained hypocentre rejects."""
    is_firm = arrivals["event_id"].isin(events["event_id"][events["constrained"]])
    kept = arrivals[arrivals["use"] & ((arrivals["weight"] > 0) | ~is_firm)]
    picks = defaultdict(list)
    for pick in kept[["event_id", "station", "phase", "time"]].to_dict("records"):
        picks[pick["event_id"]].append(pick)
    return picks


def footprint(event: Row, picks: Sequence[Row], paths: Paths) -> Footprint:
    """An event's picks, and where it has none, the onsets that its hypocentre predicts."""
    onsets_s = np.full((len(paths.stations), len(PHASES)), np.nan)
    if event["constrained"]:
        onsets_s = _seconds(event["time"]) + paths.travel_times_s(event)
    evidence = np.zeros_like(onsets_s)
    for pick in picks:
        if pick["station"] in paths.rows:
            cell = paths.rows[pick["station"]], PHASES.index(pick["phase"])
            onsets_s[cell], evidence[cell] = _seconds(pick["time"]), 1
    return Footprint(onsets_s, evidence)


def join_matches(
    events: pd.DataFrame,
    arrivals: pd.DataFrame,
    known: Sequence[Footprint],
    found: Sequence[tuple[Parent, Sequence[Match]]],
    *,
    max_error_km: float,
    name_of: Callable[[np.datetime64], str],
) -> Joined:
    """Add the events that only templates find, and place those that their picks could not.

    `known` has a footprint for each row of `events`.
    """
    pairs, match_rows = [], []
    for parent, matches in found:
        if is_steady(np.array([parent.delay_s(match) for match in matches])):
            match_rows += [_match_row(parent, match, STEADY, "") for match in matches]
        else:
            pairs += [(parent, match) for match in matches]
    pairs.sort(key=lambda pair: (-pair[1].significance_mad, pair[1].start, pair[0].template.start))
    numbers, founding = sort_matches(
        [parent.footprint_of(match) for parent, match in pairs],
        known,
        unplaced=(~events["constrained"] & ~events["kind"].isin(SET_ASIDE)).tolist(),
        tolerance_s=_SAME_ONSET_LENGTHS * found[0][0].matcher.length_s if found else 0,
    )
    groups = defaultdict(list)
    for index, number in enumerate(numbers):
        groups[number].append(index)

    names, new_events, new_arrivals = set(events["event_id"]), [], []
    for number, indices in groups.items():
        earlier = events.iloc[number].to_dict() if number < len(events) else {}
        name, verdicts = earlier.get("event_id", ""), [KNOWN] * len(indices)
        if founding[indices[0]]:
            row, onsets = _event([pairs[index] for index in indices], earlier, max_error_km)
            name = name or _unused(name_of(row["time"]), names)
            new_events.append({**row, "event_id": name})
            new_arrivals += [{**onset, "event_id": name} for onset in onsets]
            verdicts = [PLACED if earlier else NEW] + [WEAKER] * (len(indices) - 1)
        for index, verdict in zip(indices, verdicts, strict=True):
            parent, match = pairs[index]
            is_itself = verdict == KNOWN and match.start == parent.template.start
            match_rows.append(_match_row(parent, match, ITSELF if is_itself else verdict, name))

    replaced = [row["event_id"] for row in new_events]
    events = _with_rows(events.assign(**{FOUND_BY: PICKS}), new_events, replaced)
    table = pd.DataFrame(match_rows, columns=list(_MATCH_COLUMNS)).astype(_MATCH_COLUMNS)
    return Joined(
        events.sort_values("time", kind="stable", ignore_index=True),
        _with_rows(arrivals, new_arrivals, replaced),
        table.sort_values(["time", "template_id"], ignore_index=True),
    )


def _event(
    pairs: Sequence[tuple[Parent, Match]], earlier: Row, max_error_km: float
) -> tuple[dict[str, Any], list[dict[str, Any]]]:
    """The row of an event from its matches, best first, and its arrivals."""
    row, onsets = placed_event(*pairs[0])
    row |= {FOUND_BY: TEMPLATE, "kind": LOCAL}
    row["constrained"] = bool(row["ellipse_major_km"] <= max_error_km)
    size = relative_magnitude(pairs)
    own_magnitude = earlier.get("magnitude", np.nan)
    if not size or own_magnitude > max(size["magnitude"], RATIO_SATURATES_ABOVE):
        row |= {name: earlier[name] for name in MAGNITUDE_COLUMNS if name in earlier}
    else:
        row |= size
        row["note"] += f"; {RELATIVE}"
    if earlier:
        row["note"] += "; its own picks did not constrain it"
    if not row["constrained"]:
        row["note"] += f"; not constrained: the ellipse reaches beyond {max_error_km:g} km"
        row["quality"] = "D"
    return row, onsets


def _match_row(parent: Parent, match: Match, verdict: str, event_id: str) -> dict[str, Any]:
    return {
        "template_id": parent.event["event_id"],
        "time": parent.origin(match),
        "correlation": match.correlation,
        "significance_mad": match.significance_mad,
        "n_channels": np.isfinite(match.coefficients).sum(),
        "n_stations": match.n_stations,
        "amplitude_ratio": match.amplitude_ratio,
        "magnitude": parent.magnitude_of(match),
        "verdict": verdict,
        "event_id": event_id,
    }


def _with_rows(
    table: pd.DataFrame, rows: list[dict[str, Any]], replaced: list[str]
) -> pd.DataFrame:
    """A table with rows added, which are blank in the columns that they lack."""
    blanks = {"b": False, "i": 0, "f": np.nan, "M": pd.NaT}
    blank = {name: blanks.get(kind.kind, "") for name, kind in table.dtypes.items()}
    added = pd.DataFrame([blank | row for row in rows], columns=table.columns)
    kept = table[~table["event_id"].isin(replaced)]
    return pd.concat([kept, added.astype(table.dtypes)], ignore_index=True)


def _unused(name: str, names: set[str]) -> str:
    """Two events in different places may begin in one millisecond."""
    while name in names:
        name += "b"
    names.add(name)
    return name


def _seconds(time: Any) -> float:
    return float((np.datetime64(time, "us") - _EPOCH) / _SECOND)
