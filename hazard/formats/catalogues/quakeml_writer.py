"""A catalogue as QuakeML 1.2."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any
from xml.sax.saxutils import escape, quoteattr

import numpy as np
import pandas as pd

from hazard._cautions import caution
from hazard.formats.catalogues._cautions import STATION_CODES_SHORTENED
from hazard.formats.catalogues.xml import (
    CLIPPED,
    CODA_CUT,
    COUNTS_AMPLITUDE,
    KIND_COMMENT,
    event_identifier,
)
from hazard.geodesy import KM_PER_DEGREE

Row = dict[str, Any]

_OPENING = (
    '<?xml version="1.0" encoding="UTF-8"?>\n'
    '<q:quakeml xmlns="http://quakeml.org/xmlns/bed/1.2"'
    ' xmlns:q="http://quakeml.org/xmlns/quakeml/1.2">\n'
    '<eventParameters publicID="smi:local/shelfquake/catalogue">\n'
)
CLOSING = "</eventParameters>\n</q:quakeml>\n"
_EVENT_TYPES = {"air gun": "anthropogenic event", "whale": "other event", "unknown": "not reported"}
_DEGREES_PER_KM = 1 / KM_PER_DEGREE
_LONGEST_STATION_CODE = 8
_CONTROL_CHARACTERS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f]")


def quakeml(events: pd.DataFrame, arrivals: pd.DataFrame | None = None, comment: str = "") -> str:
    """The text of a QuakeML document, from the tables that `locate_events` returns.

    An event that was not located has picks but no origin. The origin of one that is not
    constrained has the status "rejected".

    Parameters
    ----------
    events
        One row an event. The table of `read_catalogue` will also do.
    arrivals
        One row a pick, tied to its event by ``event_id``.
    comment
        A remark on the whole catalogue, such as that it is simulated.
    """
    return opening(comment) + event_elements(events, arrivals) + CLOSING


def opening(comment: str) -> str:
    """All that comes before the first event."""
    return _OPENING + _comment(comment)


def event_elements(events: pd.DataFrame, arrivals: pd.DataFrame | None) -> str:
    """The events alone, so that a long document can be written batch by batch."""
    picks_of = defaultdict(list)
    if arrivals is not None:
        for pick in _rows(arrivals):
            picks_of[pick["event_id"]].append(pick)
        _caution_long_codes(set(arrivals["station"][arrivals["event_id"].isin(events["event_id"])]))
    return "".join(_event(event, picks_of[event["event_id"]]) for event in _rows(events))


def _caution_long_codes(codes: set[str]) -> None:
    longest = _LONGEST_STATION_CODE
    if changes := [f"{code} -> {code[:longest]}" for code in sorted(codes) if len(code) > longest]:
        caution(STATION_CODES_SHORTENED, longest=longest, changes=", ".join(changes))


def _rows(table: pd.DataFrame) -> Iterator[Row]:
    """Rows with times as text, in which a missing column reads as NaN."""
    times = np.datetime_as_string(table["time"].to_numpy("datetime64[us]"), timezone="UTC")
    for values in table.assign(time=times).itertuples(index=False):
        yield defaultdict(lambda: np.nan, zip(table.columns, values, strict=True))


def _event(event: Row, picks: list[Row]) -> str:
    name = event_identifier(str(event["event_id"]))
    parts = [_value("type", _EVENT_TYPES.get(event["kind"], "earthquake")), _comment(event["note"])]
    if isinstance(event["kind"], str):
        parts.append(_comment(KIND_COMMENT + event["kind"]))
    parts += [_pick(pick, name, index) for index, pick in enumerate(picks)]
    if np.isfinite(event["latitude"] + event["longitude"]):
        parts += [_origin(event, picks, name), _value("preferredOriginID", f"{name}/origin")]
    if np.isfinite(event["magnitude"]):
        parts += [_magnitude(event, name), _value("preferredMagnitudeID", f"{name}/magnitude")]
    return _group("event", *parts, identifier=name)


def _pick(pick: Row, event: str, index: int) -> str:
    code = pick["station"][:_LONGEST_STATION_CODE]
    text = _group(
        "pick",
        _quantity("time", pick["time"], pick["uncertainty_s"]),
        f'<waveformID networkCode="" stationCode={quoteattr(code)}/>',
        _value("phaseHint", pick["phase"]),
        "" if pick["use"] else _value("evaluationStatus", "rejected"),
        identifier=f"{event}/pick/{index}",
    )
    text += _amplitude(pick, event, index)
    if np.isnan(pick["coda_s"]):
        return text
    return text + _group(
        "amplitude",
        _quantity("genericAmplitude", pick["coda_s"]),
        _value("type", "END"),
        _value("category", "duration"),
        _value("unit", "s"),
        _value("pickID", f"{event}/pick/{index}"),
        _comment(CODA_CUT if pick["coda_cut"] else ""),
        identifier=f"{event}/coda/{index}",
    )


def _amplitude(pick: Row, event: str, index: int) -> str:
    is_calibrated = np.isfinite(pick["amplitude_nm"])
    if not (is_calibrated or np.isfinite(pick["amplitude_counts"])):
        return ""
    value = 1e-9 * pick["amplitude_nm"] if is_calibrated else pick["amplitude_counts"]
    return _group(
        "amplitude",
        _quantity("genericAmplitude", value),
        _value("type", "AML" if is_calibrated else COUNTS_AMPLITUDE),
        _value("category", "point"),
        _value("unit", "m" if is_calibrated else "other"),
        _value("pickID", f"{event}/pick/{index}"),
        _comment(CLIPPED if pick["clipped"] is True else ""),
        identifier=f"{event}/amplitude/{index}",
    )


def _origin(event: Row, picks: list[Row], name: str) -> str:
    ellipse = _group(
        "originUncertainty",
        _value("maxHorizontalUncertainty", 1000 * event["ellipse_major_km"]),
        _value("minHorizontalUncertainty", 1000 * event["ellipse_minor_km"]),
        _value("azimuthMaxHorizontalUncertainty", event["ellipse_azimuth_deg"]),
        _value("preferredDescription", "uncertainty ellipse"),
        _value("confidenceLevel", 90),
    )
    quality = _group(
        "quality",
        _value("usedPhaseCount", event["n_picks"]),
        _value("usedStationCount", event["n_stations"]),
        _value("standardError", event["rms_s"]),
        _value("azimuthalGap", event["gap_deg"]),
        _value("minimumDistance", _DEGREES_PER_KM * event["nearest_km"]),
    )
    arrivals = [
        _group(
            "arrival",
            _value("pickID", f"{name}/pick/{index}"),
            _value("phase", pick["phase"]),
            _value("azimuth", pick["azimuth_deg"]),
            _value("distance", _DEGREES_PER_KM * pick["distance_km"]),
            _value("timeResidual", pick["residual_s"]),
            _value("timeWeight", pick["weight"]),
            identifier=f"{name}/arrival/{index}",
        )
        for index, pick in enumerate(picks)
    ]
    return _group(
        "origin",
        _quantity("time", event["time"], event["time_error_s"]),
        _quantity("latitude", event["latitude"]),
        _quantity("longitude", event["longitude"]),
        _quantity("depth", 1000 * event["depth_km"], 1000 * event["depth_error_km"]),
        ellipse if np.isfinite(event["ellipse_major_km"]) else "",
        quality,
        "" if event["constrained"] else _value("evaluationStatus", "rejected"),
        *arrivals,
        identifier=f"{name}/origin",
    )


def _magnitude(event: Row, name: str) -> str:
    return _group(
        "magnitude",
        _quantity("mag", event["magnitude"], event["magnitude_error"]),
        _value("type", event["magnitude_type"]),
        _comment(CODA_CUT if event.get("coda_cut") is True else ""),
        _comment(CLIPPED if event["clipped"] is True else ""),
        _value("stationCount", event["magnitude_stations"] or np.nan),
        identifier=f"{name}/magnitude",
    )


def _quantity(tag: str, value: Any, uncertainty: float = np.nan) -> str:
    inner = _value("value", value)
    return inner and f"<{tag}>{inner}{_value('uncertainty', uncertainty)}</{tag}>"


def _comment(text: Any) -> str:
    return _group("comment", _value("text", text))


def _group(tag: str, *children: str, identifier: str = "") -> str:
    """An element of elements, or nothing if it would be empty."""
    inner = "".join(children)
    attribute = identifier and f' publicID="{identifier}"'
    return inner and f"<{tag}{attribute}>{inner}</{tag}>\n"


def _value(tag: str, value: Any) -> str:
    """An element of text, or nothing for a value that is not known."""
    if isinstance(value, str):
        return value and f"<{tag}>{escape(_CONTROL_CHARACTERS.sub('', value))}</{tag}>"
    return f"<{tag}>{value:.9g}</{tag}>" if -np.inf < value < np.inf else ""
