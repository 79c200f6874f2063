"""What a branch of an NRML logic tree does to a source."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TypeVar

from hazard._cautions import caution
from hazard._errors import InputError
from hazard.formats.nrml._cautions import AREA_KEEPS_DEPTHS
from hazard.formats.nrml._law_changes import OF_LAWS, exponential
from hazard.formats.nrml._recurrence import balancing_slip, recurrence_of
from hazard.formats.nrml._surfaces import require_inside, surface_in
from hazard.formats.nrml._xml import Element
from hazard.sources import (
    AreaSource,
    ComplexSurface,
    Discretisation,
    FaultSource,
    PointSource,
    Polygon,
    RuptureStyle,
    Scaling,
    SimpleSurface,
)
from hazard.sources.scaling import magnitude_of_area
from hazard.sources.sources import Source, recurrences_of, with_recurrences

_Layer = TypeVar("_Layer", SimpleSurface, RuptureStyle)

_MOMENT_CONSTANT = 9.1  # of lg M0 = 1.5 M + c, in OpenQuake's balance of slip
# Intercept, slope and deviation of magnitude against lg area, where that is a regression of its
# own: Wells and Coppersmith (1994), table 2A; Strasser, Arango and Bommer (2010).
_MAGNITUDE_OF_AREA = {
    "WC1994 strike-slip": (3.98, 1.02, 0.23),
    "WC1994 reverse": (4.33, 0.90, 0.25),
    "WC1994 normal": (3.93, 1.02, 0.25),
    "StrasserInterface": (4.441, 0.846, 0.286),
    "StrasserIntraslab": (4.054, 0.981, 0.193),
}


def changed(source: Source, kind: str, value: Element) -> Source:
    """A source under the <uncertaintyModel> of one of the `UNCERTAINTIES`."""
    try:
        with value.blamed():
            if kind in OF_LAWS:
                laws = OF_LAWS[kind].of_each(recurrences_of(source), value.numbers())
                return with_recurrences(source, laws)
            return _OF_SOURCES[kind](source, value)
    except InputError as error:
        named = (f"{problem} ({kind} of source {source.name!r})" for problem in error.problems)
        raise InputError(*named) from None


def _fault(source: Source, *, floating: bool = True) -> FaultSource:
    if not isinstance(source, FaultSource) or source.characteristic == floating:
        needed = "simple or complex" if floating else "characteristic"
        raise InputError(f"this needs a {needed} fault; name one in applyToSources")
    return source


def _simple_surface(source: Source) -> SimpleSurface:
    if not isinstance(source, FaultSource) or not isinstance(source.surface, SimpleSurface):
        raise InputError("this needs a simple fault; name one in applyToSources")
    return source.surface


def _spread(source: Source) -> PointSource | AreaSource:
    if not isinstance(source, PointSource | AreaSource):
        raise InputError(
            "this needs a point, an area or a simple fault; name one in applyToSources"
        )
    return source


def _rates(source: Source, value: Element) -> Source:
    return with_recurrences(source, [recurrence_of(value)] * len(recurrences_of(source)))


def _slip(source: Source, value: Element) -> Source:
    if not isinstance(source, FaultSource):
        raise InputError("this needs a fault; name one in applyToSources")
    activity = value.one("faultActivityData")
    law = balancing_slip(
        exponential(source.recurrence),
        source.surface,
        slip_rate_mm_yr=activity.number("slipRate"),
        rigidity_gpa=activity.number("rigidity"),
    )
    if "constant_term" in activity.attributes:
        law = law.scaled(10 ** (_MOMENT_CONSTANT - activity.number("constant_term")))
    return replace(source, recurrence=law)


def _largest_by_area(source: Source, value: Element) -> Source:
    """The largest magnitude is that of the whole fault, and so many deviations more."""
    fault = _fault(source)
    step_km = 2.0 if isinstance(fault.surface, ComplexSurface) else 1.0
    mesh = fault.surface.mesh(Discretisation(fault_step_km=step_km, openquake=True))
    area_km2, relation, epsilon = mesh.areas_km2.sum(), fault.scaling.relation, value.number()
    slip = "reverse" if fault.rake_deg > 0 else "normal"
    name = f"{relation} {slip if 45 < abs(fault.rake_deg) <= 135 else 'strike-slip'}"
    if regression := _MAGNITUDE_OF_AREA.get(name, _MAGNITUDE_OF_AREA.get(relation)):
        intercept, slope, sigma = regression
        largest = intercept + slope * math.log10(area_km2) + epsilon * sigma
    elif epsilon and not relation.startswith("Leonard"):  # to those OpenQuake gives no scatter
        raise InputError(f"the scatter of {relation} is not known; use maxMagGRAbsolute")
    else:
        largest = magnitude_of_area(area_km2, rake_deg=fault.rake_deg, relation=relation)
    return replace(fault, recurrence=OF_LAWS["maxMagGRAbsolute"](fault.recurrence, (largest,)))


def _dip(source: Source, value: Element, *, shifts: bool = False) -> Source:
    surface = _simple_surface(source)
    assert isinstance(source, FaultSource)
    dip_deg = value.number() + shifts * surface.dip_deg
    return replace(source, surface=replace(surface, dip_deg=dip_deg))


def _depth(side: str, source: Source, value: Element, *, shifts: bool = False) -> Source:
    def moved(layer: _Layer) -> _Layer:
        ends_km = {end: getattr(layer, end) for end in ("upper_depth_km", "lower_depth_km")}
        ends_km[side] = value.number() + shifts * ends_km[side]
        if isinstance(layer, RuptureStyle):
            require_inside(layer.depths_km, *ends_km.values())
        return replace(layer, **ends_km)

    if isinstance(source, FaultSource):
        return replace(source, surface=moved(_simple_surface(source)))
    spread = _spread(source)
    return replace(spread, style=moved(spread.style))


def _rescaled(source: Source, change: Callable[[Scaling], Scaling]) -> Source:
    if isinstance(source, FaultSource):
        return replace(_fault(source), scaling=change(source.scaling))
    spread = _spread(source)
    return replace(spread, style=replace(spread.style, scaling=change(spread.style.scaling)))


def _relation(source: Source, value: Element) -> Source:
    return _rescaled(source, lambda scaling: replace(scaling, relation=value.text))


def _aspect_ratio(source: Source, value: Element, *, shifts: bool = False) -> Source:
    def change(scaling: Scaling) -> Scaling:
        if isinstance(scaling.aspect_ratio, tuple):
            raise InputError("this needs one <ruptAspectRatio>, and not a function; give one")
        return replace(scaling, aspect_ratio=value.number() + shifts * scaling.aspect_ratio)

    return _rescaled(source, change)


def _geometry(tag: str, source: Source, value: Element) -> Source:
    shape = value.one(tag)
    fault = _fault(source, floating=tag != "surface")
    surface = surface_in(shape if fault.characteristic else value)
    meshed = [each for each in (shape, *shape.children) if each.tag.endswith("FaultGeometry")]
    steps_km = [each.number("spacing") for each in meshed if "spacing" in each.attributes]
    return replace(fault, surface=surface, mesh_km=min(steps_km, default=None))


def _outline(source: Source, value: Element) -> Source:
    if not isinstance(source, AreaSource):
        raise InputError("this needs an area source; name one in applyToSources")
    shape = value.one("areaGeometry")
    shape.one("Polygon").allow("exterior")
    layer = tuple(shape.one(tag).number() for tag in ("upperSeismoDepth", "lowerSeismoDepth"))
    if layer != (source.style.upper_depth_km, source.style.lower_depth_km):
        caution(AREA_KEEPS_DEPTHS, source=source.name)
    outline = shape.one("Polygon", "exterior", "LinearRing", "posList").points(2)
    return replace(source, polygon=Polygon(outline))


_OF_SOURCES: dict[str, Callable[[Source, Element], Source]] = {
    "incrementalMFDAbsolute": _rates,
    "truncatedGRFromSlipAbsolute": _slip,
    "recomputeMmax": _largest_by_area,
    "simpleFaultDipAbsolute": _dip,
    "simpleFaultDipRelative": partial(_dip, shifts=True),
    "setUpperSeismDepthAbsolute": partial(_depth, "upper_depth_km"),
    "setUpperSeismDepthRelative": partial(_depth, "upper_depth_km", shifts=True),
    "setLowerSeismDepthAbsolute": partial(_depth, "lower_depth_km"),
    "setLowerSeismDepthRelative": partial(_depth, "lower_depth_km", shifts=True),
    "setMSRAbsolute": _relation,
    "setAspectRatioAbsolute": _aspect_ratio,
    "setAspectRatioRelative": partial(_aspect_ratio, shifts=True),
    "simpleFaultGeometryAbsolute": partial(_geometry, "simpleFaultGeometry"),
    "complexFaultGeometryAbsolute": partial(_geometry, "complexFaultGeometry"),
    "characteristicFaultGeometryAbsolute": partial(_geometry, "surface"),
    "areaSourceGeometryAbsolute": _outline,
    "dummy": lambda source, value: source,
}
UNCERTAINTIES = (*OF_LAWS, *_OF_SOURCES)
