"""NRML's source models."""

from collections.abc import Hashable, Sequence
from pathlib import Path

from hazard._errors import Problems
from hazard.formats.nrml._groups import grouped, in_time, require_known_attributes, says
from hazard.formats.nrml._listed import LISTED, ListedReader, holds_sections
from hazard.formats.nrml._recurrence import KINDS, recurrence_of, recurrences_of_points
from hazard.formats.nrml._surfaces import SURFACES, layer_of, require_inside, surface_in
from hazard.formats.nrml._xml import Element, read_nrml
from hazard.sources import (
    AreaSource,
    FaultSource,
    NodalPlane,
    PointSource,
    Polygon,
    RuptureStyle,
    Scaling,
    SimpleSurface,
)
from hazard.sources.kites import KiteSurface
from hazard.sources.sources import Source
from hazard.sources.styles import Hypocentre, require_unit_sum

KnownSources = dict[Hashable, Source]
"""By region and content. The source models of a tree repeat most of their sources."""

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
    "kiteFaultSource": ("kiteSurface", "simpleFaultGeometry", *_SIZE[:2], "rake", *KINDS),
}


def read_source_model(
    path: str | Path, magnitude_step: float | None = None, *, companions: Sequence[Path] = ()
) -> list[Source]:
    """The sources of an NRML file, named by their ids.

    With a `magnitude_step`, multi-point sources that have bins of another width keep theirs.

    Parameters
    ----------
    path
        A ``<sourceModel>`` in NRML 0.4 or 0.5. A ``<geometryModel>`` has no sources.
    companions
        Files among which are the sections of its multi-fault sources.

    Returns
    -------
    list
        Of `FaultSource`, `AreaSource`, `PointSource` and those that list their ruptures, for a
        `hazard.psha.SourceModel`. Sources that depend on one another come as one.
    """
    return sources_in(Path(path), magnitude_step, companions=companions, known={})


def sources_in(
    path: Path, magnitude_step: float | None, *, companions: Sequence[Path], known: KnownSources
) -> list[Source]:
    """As `read_source_model`. A source that is `known` from another file is not made again."""
    if holds_sections(path):
        return []
    model = read_nrml(path, "sourceModel")
    listed = ListedReader(path, model, companions)
    sources: list[Source] = []
    with Problems() as problems:
        for group in (model, *model.all("sourceGroup")):
            with problems.caught():
                group.allow(*_CHILDREN, *LISTED, *(["sourceGroup"] if group is model else []))
            elements = [child for child in group.children if child.tag in {*_CHILDREN, *LISTED}]
            members = []
            for element in elements:
                with problems.caught(), element.blamed():
                    members.append(_member(element, group, listed, magnitude_step, known))
            with problems.caught(), group.blamed():
                if group is not model:
                    require_known_attributes(group)
                if len(members) == len(elements):
                    sources += members if group is model else grouped(group, members)
    return sources


def _member(
    element: Element,
    group: Element,
    listed: ListedReader,
    magnitude_step: float | None,
    known: KnownSources,
) -> Source:
    require_known_attributes(element)
    region = (group.attributes | element.attributes).get("tectonicRegion", "")
    exclusive = says(group, "rup_interdep", "mutex")
    if element.tag in LISTED:
        if says(element, "tom", "NegativeBinomialTOM"):
            raise element.error("its ruptures have probabilities of their own; drop tom")
        return listed.source(element, region, exclusive=exclusive)
    if exclusive:
        raise element.error('rup_interdep="mutex" needs sources that list their ruptures')
    if (key := (region, element.content)) not in known:
        known[key] = in_time(element, _source(element, region, magnitude_step))
    return known[key]


def _source(element: Element, region: str, magnitude_step: float | None) -> Source:
    element.allow(*_CHILDREN[element.tag])
    if element.tag.endswith("FaultSource"):
        return _fault(element, region, magnitude_step)
    name, shape = element.attribute("id"), element.one(_CHILDREN[element.tag][0])
    if element.tag == "multiPointSource":
        laws = recurrences_of_points(element.one("multiMFD"), magnitude_step)
        epicentres = shape.one("posList").points(2)
        return PointSource(name, epicentres, laws, _style(element, shape), region=region)
    law = recurrence_of(element, magnitude_step)
    if element.tag == "pointSource":
        epicentres = shape.one("Point", "pos").points(2)
        return PointSource(name, epicentres, (law,), _style(element, shape), region=region)
    shape.one("Polygon").allow("exterior")
    polygon = Polygon(shape.one("Polygon", "exterior", "LinearRing", "posList").points(2))
    grid_km = shape.number("discretization") if "discretization" in shape.attributes else None
    return AreaSource(name, polygon, law, _style(element, shape), region=region, grid_km=grid_km)


def _fault(element: Element, region: str, magnitude_step: float | None) -> FaultSource:
    is_whole = element.tag == "characteristicFaultSource"
    if is_whole:
        element.one("surface").allow(*SURFACES)
    elif sum(child.tag in SURFACES for child in element.children) != 1:
        raise element.error(f"<{element.tag}> needs one <{_CHILDREN[element.tag][0]}>")
    surface = surface_in(element.one("surface") if is_whole else element)
    if element.tag == "kiteFaultSource" and isinstance(surface, SimpleSurface):
        surface = KiteSurface(surface)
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


def _style(source: Element, shape: Element) -> RuptureStyle:
    planes = tuple(
        NodalPlane(*map(plane.number, ("strike", "dip", "rake", "probability")))
        for plane in source.one("nodalPlaneDist").all("nodalPlane")
    )
    depths = _depths(source)
    fractions = tuple(0.5 if depth.down is None else depth.down for depth in depths)
    upper_km, lower_km = layer_of(shape)
    depths_km = tuple(depth.depth_km or 0.0 for depth in depths)
    require_inside(depths_km, upper_km, lower_km)
    return RuptureStyle(
        planes=planes,
        depths_km=depths_km,
        depth_weights=tuple(depth.weight for depth in depths),
        upper_depth_km=upper_km,
        lower_depth_km=lower_km,
        scaling=_scaling(source),
        dip_fractions=fractions if set(fractions) - {0.5} else (),
    )
