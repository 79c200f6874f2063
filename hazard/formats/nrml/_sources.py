"""NRML's source models."""

from pathlib import Path

from hazard._errors import Problems
from hazard.formats.nrml._recurrence import KINDS, recurrence_of, recurrences_of_points
from hazard.formats.nrml._xml import Element, read_nrml
from hazard.sources import (
    AreaSource,
    ComplexSurface,
    FaultSource,
    NodalPlane,
    PointSource,
    Polygon,
    RuptureStyle,
    Scaling,
    SimpleSurface,
)
from hazard.sources.sources import Hypocentre, Source, require_unit_sum
from hazard.sources.surfaces import Planes, Surface

_SIZE = ("magScaleRel", "ruptAspectRatio", "aspectRatioFunction")
_HYPOCENTRES = ("hypoList", "slipList", "hypoDepthDist")
_STYLE = (*_SIZE, "nodalPlaneDist", "hypoDepthDist")
_CHILDREN = {
    "pointSource": ("pointGeometry", *_STYLE, *KINDS),
    "multiPointSource": ("multiPointGeometry", *_STYLE, "multiMFD"),
    "areaSource": ("areaGeometry", *_STYLE, *KINDS),
    "simpleFaultSource": ("simpleFaultGeometry", *_SIZE, "rake", *_HYPOCENTRES, *KINDS),
    "complexFaultSource": ("complexFaultGeometry", *_SIZE, "rake", *KINDS),
    "characteristicFaultSource": ("surface", "rake", *KINDS),
}
_LABELS = ("id", "name", "tectonicRegion", "srcs_weights")
# What a group or a source may say of itself and still be independent and Poissonian.
_PLAIN = {
    "rup_interdep": ("indep",),
    "src_interdep": ("indep",),
    "cluster": ("false",),
    "tom": ("poissontom",),
    "grp_probability": ("1", "1.0"),
}


def read_source_model(path: str | Path, magnitude_step: float | None = None) -> list[Source]:
    """The sources of an NRML file, named by their ids.

    With a `magnitude_step`, multi-point sources that have bins of another width keep theirs.

    Parameters
    ----------
    path
        A ``<sourceModel>`` in NRML 0.4 or 0.5, of independent Poissonian sources.

    Returns
    -------
    list
        Of `FaultSource`, `AreaSource` and `PointSource`, for a `hazard.psha.SourceModel`.
    """
    model = read_nrml(path, "sourceModel")
    sources = []
    with Problems() as problems:
        for group in (model, *model.all("sourceGroup")):
            with problems.caught():
                group.allow(*_CHILDREN, *(["sourceGroup"] if group is model else []))
                if group is not model:
                    _require_plain(group)
            for element in (child for child in group.children if child.tag in _CHILDREN):
                with problems.caught(), element.blamed():
                    labels = group.attributes | element.attributes
                    sources.append(
                        _source(element, labels.get("tectonicRegion", ""), magnitude_step)
                    )
    return sources


def _require_plain(element: Element) -> None:
    for name, value in element.attributes.items():
        if name not in _LABELS and value.strip().lower() not in _PLAIN.get(name, ()):
            raise element.error(
                f'{name}="{value}" is not supported; sources must be independent and Poissonian'
            )


def _source(element: Element, region: str, magnitude_step: float | None) -> Source:
    _require_plain(element)
    element.allow(*_CHILDREN[element.tag])
    name, shape = element.attribute("id"), element.one(_CHILDREN[element.tag][0])
    if element.tag == "multiPointSource":
        laws = recurrences_of_points(element.one("multiMFD"), magnitude_step)
        epicentres = shape.one("posList").points(2)
        return PointSource(name, epicentres, laws, _style(element, shape), region=region)
    if element.tag.endswith("FaultSource"):
        return _fault(element, shape, region, magnitude_step)
    law = recurrence_of(element, magnitude_step)
    if element.tag == "pointSource":
        epicentres = shape.one("Point", "pos").points(2)
        return PointSource(name, epicentres, (law,), _style(element, shape), region=region)
    shape.one("Polygon").allow("exterior")
    polygon = Polygon(shape.one("Polygon", "exterior", "LinearRing", "posList").points(2))
    grid_km = shape.number("discretization") if "discretization" in shape.attributes else None
    return AreaSource(name, polygon, law, _style(element, shape), region=region, grid_km=grid_km)


def _fault(
    element: Element, shape: Element, region: str, magnitude_step: float | None
) -> FaultSource:
    is_whole = element.tag == "characteristicFaultSource"
    surface = _whole_surface(shape) if is_whole else _surface(shape)
    return FaultSource(
        element.attribute("id"),
        surface,
        recurrence_of(element, magnitude_step, surface),
        rake_deg=element.one("rake").number(),
        scaling=Scaling() if is_whole else _scaling(element),
        region=region,
        characteristic=is_whole,
        hypocentres=_hypocentres(element),
    )


def _hypocentres(fault: Element) -> tuple[Hypocentre, ...]:
    """Directions of slip serve only models of directivity, which are refused for their inputs."""
    for directions in fault.all("slipList"):
        with directions.blamed():
            require_unit_sum((slip.number("weight") for slip in directions.children), "<slipList>")
    if fault.all("hypoDepthDist"):
        if fault.all("hypoList"):
            raise fault.error("give <hypoList> or <hypoDepthDist>, and not both")
        return _depths(fault)
    places = fault.one("hypoList").all("hypo") if fault.all("hypoList") else []
    return tuple(
        Hypocentre(place.number("weight"), place.number("alongStrike"), place.number("downDip"))
        for place in places
    )


def _depths(source: Element) -> tuple[Hypocentre, ...]:
    depths = source.one("hypoDepthDist").all("hypoDepth")
    for depth in depths:
        for name in depth.attributes.keys() - {"depth", "probability", "fixedDipFrac"}:
            raise depth.error(f"the attribute {name} is not supported")
    return tuple(
        Hypocentre(
            depth.number("probability"),
            down=depth.number("fixedDipFrac") if "fixedDipFrac" in depth.attributes else None,
            depth_km=depth.number("depth"),
        )
        for depth in depths
    )


def _scaling(source: Element) -> Scaling:
    relation = source.one("magScaleRel").text
    if not source.all("aspectRatioFunction"):
        return Scaling(relation, source.one("ruptAspectRatio").number())
    function = source.one("aspectRatioFunction")
    if source.all("ruptAspectRatio"):
        raise function.error("give <ruptAspectRatio> or <aspectRatioFunction>, and not both")
    if (kind := function.one("type").text) != "linear_piecewise":
        raise function.error(f"the type {kind} is not supported; use linear_piecewise")
    points = function.one("mag_points").all("mag_point")
    return Scaling(relation, tuple((each.number("mag"), each.number("aratio")) for each in points))


def _layer(shape: Element) -> tuple[float, float]:
    return shape.one("upperSeismoDepth").number(), shape.one("lowerSeismoDepth").number()


def _style(source: Element, shape: Element) -> RuptureStyle:
    planes = tuple(
        NodalPlane(*map(plane.number, ("strike", "dip", "rake", "probability")))
        for plane in source.one("nodalPlaneDist").all("nodalPlane")
    )
    depths = _depths(source)
    fractions = tuple(0.5 if depth.down is None else depth.down for depth in depths)
    upper_km, lower_km = _layer(shape)
    return RuptureStyle(
        planes=planes,
        depths_km=tuple(depth.depth_km or 0.0 for depth in depths),
        depth_weights=tuple(depth.weight for depth in depths),
        upper_depth_km=upper_km,
        lower_depth_km=lower_km,
        scaling=_scaling(source),
        dip_fractions=fractions if set(fractions) - {0.5} else (),
    )


def _surface(shape: Element) -> Surface:
    if shape.tag == "simpleFaultGeometry":
        trace = shape.one("LineString", "posList").points(2)
        return SimpleSurface(
            trace, shape.one("dip").number(), *_layer(shape), trace_at_surface=True
        )
    edges = shape.one("faultTopEdge"), *shape.all("intermediateEdge"), shape.one("faultBottomEdge")
    return ComplexSurface(tuple(edge.one("LineString", "posList").points(3) for edge in edges))


def _whole_surface(surface: Element) -> Surface:
    surface.allow("simpleFaultGeometry", "complexFaultGeometry", "planarSurface")
    planes = surface.all("planarSurface")
    if not planes and len(surface.children) == 1:
        return _surface(surface.children[0])
    if not planes or len(planes) < len(surface.children):
        raise surface.error("give one fault geometry, or only <planarSurface> elements")
    corners = ("topLeft", "topRight", "bottomLeft", "bottomRight")
    return Planes(
        tuple(
            tuple(tuple(map(plane.one(name).number, ("lon", "lat", "depth"))) for name in corners)
            for plane in planes
        )
    )
