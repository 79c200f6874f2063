"""The events of a QuakeML document."""

import re
from functools import partial
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np
import pandas as pd

from hazard.formats.catalogues._stated import Event, gathered
from hazard.formats.catalogues.xml import (
    named_events,
    number,
    preferred,
    stated_kind,
    text_of,
    time_of,
)

SIGNATURE = re.compile(r"\A\s*<")
FIELDS = {
    "preferred origin": "time, latitude, longitude, depth_km",
    "preferred magnitude": "magnitude",
    "type": "event_type",
    "other origins and magnitudes, picks": "",
}


def read_quakeml(text: str, path: Path) -> pd.DataFrame:
    """Each event with its preferred origin and magnitude, or else its first."""
    events = named_events(text, path)
    return gathered(path, ((f"event {name}", partial(_event, name, e)) for name, e in events))


def _event(name: str, event: Element) -> Event:
    origin, magnitude = preferred(event, "origin"), preferred(event, "magnitude")
    if origin is None:
        return Event.without_origin(name)
    return Event(
        event_id=name,
        time=time_of(origin),
        latitude=number(origin, "latitude/value"),
        longitude=number(origin, "longitude/value"),
        depth_km=number(origin, "depth/value") / 1000,
        stated_magnitude=np.nan if magnitude is None else number(magnitude, "mag/value"),
        stated_type="" if magnitude is None else text_of(magnitude, "type"),
        kind=stated_kind(event) or text_of(event, "type"),
        constrained=text_of(origin, "evaluationStatus") != "rejected",
    )
