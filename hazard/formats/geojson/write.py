"""Points with values, as GeoJSON."""

import json
from collections.abc import Sequence

from hazard import geodesy
from hazard._units import Floats

CLOSING = "\n]}\n"
"""Ends a feature collection."""


def opening(title: str) -> str:
    """What comes before the features of a collection."""
    return f'{{"type":"FeatureCollection","name":{json.dumps(title)},"features":['


def point_features(
    names: Sequence[str],
    *,
    longitudes: Floats,
    latitudes: Floats,
    keys: Sequence[str],
    values: Floats,
) -> str:
    """A line for each point, with its ``values[point, key]``. NaN is written as null."""
    template = ",".join(f"{json.dumps(key)}:%.6g" for key in keys)
    places = geodesy.wrapped(longitudes).round(6).tolist(), latitudes.tolist()
    return ",".join(
        f'\n{{"type":"Feature","geometry":{{"type":"Point","coordinates":[{x},{y}]}},'
        f'"properties":{{"site":{json.dumps(name)},'
        f"{(template % tuple(row)).replace(':nan', ':null')}}}}}"
        for name, x, y, row in zip(names, *places, values.tolist(), strict=True)
    )
