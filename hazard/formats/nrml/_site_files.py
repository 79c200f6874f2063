"""The ways in which an OpenQuake job lists places: in a line, in files, and as a grid."""

import math
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from hazard import geodesy
from hazard._errors import InputError, located
from hazard._units import Floats
from hazard.formats.nrml._ini import as_number
from hazard.formats.nrml._xml import Element, read_nrml
from hazard.formats.sites import UNKNOWN, read_site_columns
from hazard.formats.tables import read_text
from hazard.gmm.scenario import SITE_PREFIX, require_possible
from hazard.gmm.scenario_table import as_site_values
from hazard.sources import Polygon

Columns = dict[str, NDArray[Any]]
"""Arguments of `Sites.at`, each with one value for each place."""

_ATTRIBUTES = {"vs30_m_s": "vs30", "z1_m": "z1pt0", "z2p5_km": "z2pt5"}
_SIDE_KM = 100.0  # OpenQuake cuts the sides of a polygon so before it projects them
_LEAST_HULL_DEG = 1e-5  # gives an area to the hull of one or two points


def known(value: float) -> float:
    """A number, which is NaN where OpenQuake's mark for the unknown stands."""
    return math.nan if value == UNKNOWN else value


def listed_places(points: list[str]) -> Columns:
    """From texts of a longitude, a latitude and perhaps a depth."""
    rows = [[*map(as_number, point.split())] for point in points if point.strip()]
    if any(len(row) not in (2, 3) for row in rows):
        raise InputError("each point needs a longitude, a latitude and perhaps a depth in km")
    table = np.reshape([[*row, 0.0][:3] for row in rows], (-1, 3))
    return {"places": table[:, :2], "depth_km": table[:, 2]}


def read_site_file(
    path: Path, ground: Mapping[str, Any], needs: Collection[str], *, unknown_vs30: bool
) -> Columns:
    """A site model in NRML, a table with a header, or bare places."""
    if path.suffix.lower() == ".xml":
        return _site_model(read_nrml(path, "siteModel"), needs)
    if path.suffix.lower() != ".xlsx":
        text = read_text(path).lstrip()
        if text[:1] in "+-.0123456789":
            with located(str(path)):
                return listed_places(text.replace(",", " ").split("\n"))
    columns = read_site_columns(path, ground, needs, unknown_vs30=unknown_vs30)
    return {name: np.asarray(values) for name, values in columns.items()}


def _site_model(model: Element, needs: Collection[str]) -> Columns:
    model.allow("site")
    sites = model.children
    if not sites:
        raise model.error("the site model has no <site>; add some")
    given = {name for site in sites for name in site.attributes}
    columns = {"places": np.array([(site.number("lon"), site.number("lat")) for site in sites])}
    for name, attribute in _ATTRIBUTES.items():
        if attribute in given:
            columns[name] = np.array([known(site.number(attribute)) for site in sites])
    if "vs30Type" in given:
        columns["vs30_measured"] = np.array([s.attribute("vs30Type") == "measured" for s in sites])
    for name in needs:
        if (attribute := name.removeprefix(SITE_PREFIX)) in given:
            columns[name] = _further(sites, attribute)
            with model.blamed():
                if attribute == name and columns[name].dtype.kind == "U":
                    raise InputError(f"{name} must be a number, or true or false")
                require_possible(name, columns[name])
    return columns


def _further(sites: list[Element], attribute: str) -> Floats:
    texts = [site.attribute(attribute) for site in sites]
    return as_site_values(texts, lambda: [site.number(attribute) for site in sites])


def hull_of(places: Floats) -> Floats:
    """The corners of the convex hull of some places."""
    hull = shapely.MultiPoint(geodesy.unwrapped(places)).convex_hull
    return shapely.get_coordinates(hull if hull.area else hull.buffer(_LEAST_HULL_DEG, 1))[:-1]


def grid_around(outline: Floats, spacing_km: float) -> Floats:
    """OpenQuake's grid for a region, which it first widens by one spacing."""
    Polygon(tuple(map(tuple, outline.tolist())))  # refuses an outline that is none
    corners = geodesy.vectors([*outline, outline[0]])
    sides = np.maximum(geodesy.distance_km(corners[:-1], corners[1:]) // _SIDE_KM, 1)
    border = geodesy.along(corners, geodesy.subdivisions(sides))
    places = geodesy.unwrapped(geodesy.places(border))
    (west, south), (east, north) = places.min(axis=0), places.max(axis=0)
    view = geodesy.frames(
        geodesy.normalised(geodesy.vectors([(west, north), (east, south)]).sum(0))
    )
    widened = shapely.Polygon(border @ view[:2].T).buffer(
        math.radians(spacing_km / geodesy.KM_PER_DEGREE)
    )
    flat = shapely.get_coordinates(widened.exterior)[:-1]
    height = np.sqrt(np.maximum(1 - (flat**2).sum(axis=1), 0))
    ring = geodesy.places(np.column_stack([flat, height]) @ view)
    grid = Polygon(tuple(map(tuple, ring.tolist()))).grid(spacing_km)
    return np.column_stack([geodesy.wrapped(grid[:, 0]), grid[:, 1]]).round(5)
