"""A user's catalogue, brought to one magnitude scale."""

from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
import pandas as pd

from hazard._cautions import caution
from hazard._checks import require_between
from hazard._errors import InputError, Problems
from hazard.formats.catalogues._table import read_catalogue_table
from hazard.formats.catalogues._xml import (
    is_xml,
    named_events,
    number,
    preferred,
    text_of,
    text_unless_workbook,
    time_of,
)
from hazard.sources.catalogue import magnitude_from_energy_class, mw_from_ms

_EARTHQUAKES = ("", "earthquake", "not reported", "induced or triggered event")


def read_catalogue(path: str | Path) -> pd.DataFrame:
    """Read a table or QuakeML. Ms and the energy class are converted; other scales are kept.

    The columns are ``event_id, time, latitude, longitude, depth_km, magnitude, magnitude_type,
    constrained``.
    """
    path = Path(path)
    text = text_unless_workbook(path)
    events = _read_quakeml(text, path) if is_xml(text) else read_catalogue_table(path)
    events["constrained"] &= events["latitude"].notna() & events["longitude"].notna()
    scales = events["magnitude_type"].str.lower()
    for names, convert, result in (
        (("ms", "mlh"), mw_from_ms, "Mw from Ms"),
        (("k",), magnitude_from_energy_class, "M from K"),
    ):
        rows = scales.isin(names)
        events.loc[rows, "magnitude"] = convert(events.loc[rows, "magnitude"])
        events.loc[rows, "magnitude_type"] = result
    kinds = events["magnitude_type"][events["magnitude"].notna()]
    if unconverted := sorted(
        {kind for kind in kinds if not kind.lower().startswith(("mw", "m "))} - {""}
    ):
        caution(f"{path}: magnitudes of type {', '.join(unconverted)} are taken as Mw")
    return events.astype({"time": "datetime64[us]"})


def _read_quakeml(text: str, path: Path) -> pd.DataFrame:
    rows = []
    with Problems() as problems:
        for name, event in named_events(text, path):
            origin = preferred(event, "origin")
            if origin is None or text_of(event, "type") not in _EARTHQUAKES:
                caution(f"{path}: events that have no origin or are not earthquakes are left out")
                continue
            with problems.caught(f"{path}, event {name}"):
                rows.append(_row(name, origin, preferred(event, "magnitude")))
    if not rows:
        raise InputError(f"{path}: no earthquake with an origin found")
    return pd.DataFrame(rows)


def _row(name: str, origin: Element, magnitude: Element | None) -> dict[str, Any]:
    latitude, longitude = number(origin, "latitude/value"), number(origin, "longitude/value")
    require_between(-90, 90, latitude=latitude)
    require_between(-180, 360, longitude=longitude)
    return {
        "event_id": name,
        "time": time_of(origin),
        "latitude": latitude,
        "longitude": longitude,
        "depth_km": number(origin, "depth/value") / 1000,
        "magnitude": np.nan if magnitude is None else number(magnitude, "mag/value"),
        "magnitude_type": "" if magnitude is None else text_of(magnitude, "type"),
        "constrained": text_of(origin, "evaluationStatus") != "rejected",
    }
