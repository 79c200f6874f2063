"""NRML's surfaces of faults and of ruptures."""

from collections.abc import Iterable, Sequence

from hazard._errors import InputError
from hazard.formats.nrml._xml import Element
from hazard.sources import ComplexSurface, SimpleSurface
from hazard.sources.composite import Plane, Section, Sections, Surface
from hazard.sources.kites import KiteSurface

SURFACES = ("simpleFaultGeometry", "complexFaultGeometry", "kiteSurface", "planarSurface")
_CORNERS = ("topLeft", "topRight", "bottomLeft", "bottomRight")


def layer_of(shape: Element) -> tuple[float, float]:
    """The upper and the lower depth in km."""
    return shape.one("upperSeismoDepth").number(), shape.one("lowerSeismoDepth").number()


def point_of(place: Element) -> tuple[float, ...]:
    """Longitude, latitude and depth in km, from its attributes."""
    return tuple(map(place.number, ("lon", "lat", "depth")))


def section_of(shape: Element) -> Section:
    """One of the `SURFACES`."""
    with shape.blamed():
        if shape.tag == "simpleFaultGeometry":
            trace, dip_deg = shape.one("LineString", "posList").points(2), shape.one("dip").number()
            return SimpleSurface(trace, dip_deg, *layer_of(shape), trace_at_surface=True)
        if shape.tag == "planarSurface":
            return Plane(tuple(point_of(shape.one(name)) for name in _CORNERS))
        if shape.tag == "kiteSurface":
            shape.allow("profile")
            return KiteSurface(_lines(shape.children))
        top, bottom = shape.one("faultTopEdge"), shape.one("faultBottomEdge")
        return ComplexSurface(_lines([top, *shape.all("intermediateEdge"), bottom]))


def surface_in(parent: Element) -> Surface:
    """The one or more `SURFACES` among an element's children, which break together."""
    parts = tuple(section_of(child) for child in parent.children if child.tag in SURFACES)
    if not parts:
        raise parent.error(f"<{parent.tag}> needs one of {', '.join(SURFACES)}")
    return parts[0] if len(parts) == 1 else Sections(parts)


def _lines(lines: Sequence[Element]) -> tuple[tuple[tuple[float, ...], ...], ...]:
    return tuple(line.one("LineString", "posList").points(3) for line in lines)


def require_inside(depths_km: Iterable[float], upper_km: float, lower_km: float) -> None:
    """Refuse hypocentres outside their seismogenic layer, in the words of NRML."""
    if outside := [f"{depth:g}" for depth in depths_km if not upper_km <= depth <= lower_km]:
        raise InputError(
            f"<hypoDepthDist> has {', '.join(outside)} km, outside the seismogenic depths of "
            f"{upper_km:g} to {lower_km:g} km; widen those, or move the hypocentres between them"
        )
