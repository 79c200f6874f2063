"""Lineaments, domains and foci from features and their properties."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from hazard._errors import InputError, Problems, located, suggestion
from hazard.formats.geojson import gem
from hazard.formats.geojson.features import Feature
from hazard.formats.geojson.properties import ACTIVITY, KEYS, RECURRENCE, Properties
from hazard.formats.geojson.rates import with_rates
from hazard.formats.geojson.source_file import parted, source_features
from hazard.sources import (
    AreaSource,
    ComplexSurface,
    FaultSource,
    GutenbergRichter,
    NodalPlane,
    PointSource,
    RateTable,
    RuptureStyle,
    Scaling,
    SimpleSurface,
    TruncatedNormal,
    YoungsCoppersmith,
)
from hazard.sources.fault_cautions import caution_of_faults, caution_of_left_out
from hazard.sources.mapped import FaultRules, sorted_out
from hazard.sources.recurrence import Recurrence, moment_rate_n_m_yr
from hazard.sources.sources import Source, surface_area_km2
from hazard.sources.styles import ASPECT_RATIO
from hazard.sources.surfaces import require_layer

_LAWS = ("gutenberg-richter", "table", "normal", "youngs-coppersmith")
_STRIKES = 6
_LOWER_DEPTH_KM = 20.0


def read_sources(path: str | Path, rates: str | Path | None = None) -> list[Source]:
    """The sources of a GeoJSON file: lines are faults, polygons are domains, and points are foci.

    Parameters
    ----------
    path
        Features in WGS 84. Their properties give the recurrence, as ``a_value``, ``b_value``,
        ``min_magnitude`` and ``max_magnitude`` do, and the depths and mechanism. docs/hazard.md
        lists them all. A file of GEM's Global Active Faults is read as it is, and each fault gets
        its preferred slip rate and the defaults of docs/source-model.md.
    rates
        A table of ``source``, ``magnitude`` and ``annual_rate``, for sources that have no law.

    Returns
    -------
    list
        Of `FaultSource`, `AreaSource` and `PointSource`, for a `hazard.psha.SourceModel`.
    """
    features = source_features(path)
    written, mapped = parted(with_rates(features, rates) if rates else features)
    sources = []
    with Problems() as problems:
        for feature in written:
            with problems.caught():
                sources += sources_of(feature)
    faults, left_out = sorted_out(gem.fault_records(mapped), FaultRules())
    caution_of_faults(faults, [source for source in sources if isinstance(source, FaultSource)])
    caution_of_left_out(left_out)
    return [*sources, *(fault.source(fault.slip_mm_yr.preferred) for fault in faults)]


def varied(feature: Feature, changes: Mapping[str, Any]) -> Feature:
    """A feature with some properties changed. A new measure of activity replaces the old one."""
    stale: set[str] = set()
    if changes.keys() & {"recurrence", "annual_rates"}:
        stale = set(RECURRENCE)
    elif changes.keys() & set(ACTIVITY):
        stale = set(ACTIVITY)
    kept = {key: value for key, value in feature.properties.items() if key not in stale}
    return replace(feature, properties={**kept, **changes})


def sources_of(feature: Feature) -> list[Source]:
    """The source that a feature describes. A polygon of several parts gives one for each."""
    with located(f"{feature.place} ({feature.name})"):
        for key in feature.properties.keys() - set(KEYS):
            raise InputError(f"unknown key {key!r}; {suggestion(key, KEYS)}")
        properties = Properties(feature.properties)
        if feature.kind.endswith("Polygon"):
            sources = _domains(feature, properties)
        elif feature.kind.endswith("Point"):
            sources = [_foci(feature, properties)]
        else:
            sources = [_lineament(feature, properties)]
        if properties.unread:
            unread = ", ".join(properties.unread)
            raise InputError(
                f"{unread} cannot apply to a source of this kind and recurrence; drop it"
            )
        return sources


def _domains(feature: Feature, properties: Properties) -> list[Source]:
    polygons, style = feature.polygons(), rupture_style(properties)
    recurrence = _recurrence(properties)
    region, smoothing_km = properties.text("region", ""), properties.number("smoothing_km", 0)
    areas_km2 = [polygon.area_km2 for polygon in polygons]
    return [
        AreaSource(
            name=feature.name,
            polygon=polygon,
            recurrence=recurrence.scaled(area_km2 / sum(areas_km2)),
            style=style,
            region=region,
            smoothing_km=smoothing_km,
        )
        for polygon, area_km2 in zip(polygons, areas_km2, strict=True)
    ]


def _foci(feature: Feature, properties: Properties) -> Source:
    points = feature.coordinates if feature.kind == "MultiPoint" else [feature.coordinates]
    recurrences = (_recurrence(properties).scaled(1 / len(points)),) * len(points)
    epicentres = tuple(point[:2] for point in points)
    region = properties.text("region", "")
    return PointSource(
        feature.name, epicentres, recurrences, rupture_style(properties), region=region
    )


def _lineament(feature: Feature, properties: Properties) -> Source:
    surface: SimpleSurface | ComplexSurface
    edges = feature.coordinates if feature.kind == "MultiLineString" else ()
    if len(edges) > 1 and any(any(point[2:]) for edge in edges for point in edge):
        surface = ComplexSurface(edges)
    else:
        surface = SimpleSurface(
            feature.line(), properties.number("dip_deg", 90), *_layer(properties)
        )
    characteristic = properties.switch("characteristic")
    scaling = replace(_scaling(properties), area_sigma=properties.number("area_sigma", 0))
    recurrence = _recurrence(properties, surface_area_km2(surface))
    rake_deg, region = properties.number("rake_deg", 0), properties.text("region", "")
    return FaultSource(
        feature.name,
        surface,
        recurrence,
        rake_deg=rake_deg,
        scaling=scaling,
        region=region,
        characteristic=characteristic,
    )


def _layer(properties: Properties) -> tuple[float, float]:
    upper_km = properties.number("upper_depth_km", 0)
    return upper_km, properties.number("lower_depth_km", _LOWER_DEPTH_KM)


def _scaling(properties: Properties) -> Scaling:
    relation = properties.text("scaling", Scaling.relation)
    return Scaling(relation, properties.number("aspect_ratio", ASPECT_RATIO))


def rupture_style(properties: Properties) -> RuptureStyle:
    """The depths, planes and sizes that the properties of a domain or a focus give."""
    upper_km, lower_km = _layer(properties)
    thirds = tuple(upper_km + (lower_km - upper_km) * part / 6 for part in (1, 3, 5))
    depths_km = properties.numbers("depths_km", thirds)
    weights = properties.numbers("depth_weights", tuple(1 / len(depths_km) for _ in depths_km))
    if "planes" in properties:
        entries = properties.value("planes")
        if not isinstance(entries, list) or not all(isinstance(plane, dict) for plane in entries):
            raise InputError("planes must be a list of {strike_deg, dip_deg, rake_deg, weight}")
        planes = []
        for entry in map(Properties, entries):
            planes += _planes(entry, entry.number("weight", 1 / len(entries)))
            for key in entry.unread:
                raise InputError(
                    f"planes: unknown key {key!r}; use strike_deg, dip_deg, rake_deg, weight"
                )
    else:
        planes = _planes(properties, 1.0)
    require_layer(upper_km, lower_km)  # a study's depths count from the ground
    return RuptureStyle(
        planes=tuple(planes),
        depths_km=depths_km,
        depth_weights=weights,
        upper_depth_km=upper_km,
        lower_depth_km=lower_km,
        scaling=_scaling(properties),
    )


def _planes(properties: Properties, weight: float) -> list[NodalPlane]:
    """One plane or, with no strike, planes of evenly spread strikes."""
    dip_deg, rake_deg = properties.number("dip_deg", 90), properties.number("rake_deg", 0)
    turn_deg = 180 if dip_deg == 90 else 360
    spread = tuple(turn_deg * index / _STRIKES for index in range(_STRIKES))
    strikes = properties.numbers("strike_deg", spread)
    return [NodalPlane(strike, dip_deg, rake_deg, weight / len(strikes)) for strike in strikes]


def _recurrence(properties: Properties, fault_area_km2: float | None = None) -> Recurrence:
    law = properties.text("recurrence", "table" if "magnitudes" in properties else _LAWS[0]).lower()
    if law not in _LAWS:
        raise InputError(f"unknown recurrence {law!r}; {suggestion(law, _LAWS)}")
    measures = [key for key in ACTIVITY if key in properties]
    if len(measures) > 1 or not (measures or law == "table"):
        raise InputError(
            f"give its activity by one of {', '.join(ACTIVITY)}, or by a table of rates"
        )
    shape = _shape(law, properties, measures)
    if measures == ["slip_rate_mm_yr"]:
        if fault_area_km2 is None:
            raise InputError("slip_rate_mm_yr needs a fault; give a_value or annual_rate")
        slip_rate_mm_yr = properties.number("slip_rate_mm_yr")
        return shape.releasing(moment_rate_n_m_yr(fault_area_km2, slip_rate_mm_yr))
    return shape


def _shape(law: str, properties: Properties, measures: list[str]) -> Recurrence:
    if law == "table":
        magnitudes = properties.numbers("magnitudes")
        equal = (1.0,) * len(magnitudes) if measures == ["slip_rate_mm_yr"] else None
        return RateTable(magnitudes, properties.numbers("annual_rates", equal))
    rate = properties.number("annual_rate", 1)
    limits = properties.number("min_magnitude"), properties.number("max_magnitude")
    if law == "normal":
        peak = properties.number("mean_magnitude"), properties.number("magnitude_sigma")
        return TruncatedNormal(rate, *limits, *peak)
    b_value = properties.number("b_value")
    if law == "youngs-coppersmith":
        return YoungsCoppersmith(rate, *limits, b_value)
    if measures == ["a_value"]:
        return GutenbergRichter.from_a_value(properties.number("a_value"), b_value, *limits)
    return GutenbergRichter(rate, *limits, b_value)
