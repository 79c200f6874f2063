"""A location's cone test, interpreted under its own stresses, with all that had to be assumed."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hazard._cautions import Words, caution, collected_cautions, repeat
from hazard._errors import InputError
from hazard._units import Floats
from hazard.site import cone as correlations
from hazard.site._ground_cautions import (
    AREA_RATIO_ASSUMED,
    FILE_OVERRIDDEN,
    NKT_ASSUMED,
    NO_PORE_PRESSURE,
    NO_SLEEVE,
    NOT_HYDROSTATIC,
    READINGS_INCOMPLETE,
    WATER_ASSUMED,
)
from hazard.site.cone import USUAL_NKT, WATER_KN_M3, Behaviour
from hazard.site.descriptions import USUAL_WEIGHT_KN_M3
from hazard.site.investigation import Cone, GroundOptions, Location
from hazard.site.slices import Slices, sliced

USUAL_AREA_RATIO = 0.8
USUAL_FRICTION_RATIO = 0.02  # between a sand's and a clay's, for a cone with no sleeve

_FREE_DRAINING_INDEX = 1.8  # sand this clean keeps the still water's pressure round the cone
_LEAST_DRAINED_READINGS = 10
_DOUBTFUL_HEAD_M = 2.5  # pushing alone raises it by a metre or so
_LOCATIONS_NAMED = 3
_LIKEWISE = Words(
    "{text} (likewise at {count} more locations)", "{text} (то же ещё в точках: {count})"
)
_FEW_WITHOUT_SLEEVE = 0.25  # the sleeve lags the tip, so each push ends with some


@dataclass(frozen=True, eq=False, kw_only=True)
class Sounding:
    """The readings of a ``cone``, and for each the vertical stresses and the ``soil``.

    Offshore, ``qc_kpa``, ``qt_kpa`` and the stresses leave out the sea. ``unit_weight_kn_m3`` is
    the cone's own estimate; the stresses prefer the weights of a log's samples.
    """

    location: str
    cone: Cone
    qc_kpa: Floats
    qt_kpa: Floats
    unit_weight_kn_m3: Floats
    total_stress_kpa: Floats
    effective_stress_kpa: Floats
    soil: Behaviour
    measured_vs_m_s: Floats

    def above(self, depth_m: float) -> "Sounding":
        """Its readings down to a depth."""

        def cut(record: Any) -> Any:
            arrays = {name: value for name, value in vars(record).items() if np.ndim(value)}
            return replace(record, **{name: value[is_kept] for name, value in arrays.items()})

        is_kept = self.cone.depth_m <= depth_m + 1e-6
        return replace(cut(self), cone=cut(self.cone), soil=cut(self.soil))


@contextmanager
def few_of_a_kind() -> Iterator[None]:
    """Of each kind of warning in the block, pass on those of three locations and count the rest."""
    with collected_cautions() as cautions:
        yield
    for kind in dict.fromkeys(each.kind for each in cautions):
        alike = [each for each in cautions if each.kind == kind]
        *first, last = alike[:_LOCATIONS_NAMED]
        if (count := len(alike) - _LOCATIONS_NAMED) > 0:
            last = replace(last, message=_LIKEWISE.filled(text=last.message, count=count))
        repeat([*first, last])


def with_water(location: Location, options: GroundOptions) -> Location:
    """A location with the water that the user gives, in place of the file's."""
    if options.water_table_m is None and options.water_depth_m is None:
        return location
    table_m = options.water_table_m
    if table_m is None and not options.water_depth_m:  # no sea, which leaves the water table open
        table_m = location.water_table_m
    given = replace(location, water_depth_m=options.water_depth_m, water_table_m=table_m)
    stated, taken = (
        (each.water_depth_m or 0, each.water_table_m or 0) for each in (location, given)
    )
    if _states_water(location) and stated != taken:
        key = "water_table_m" if options.water_table_m is not None else "water_depth_m"
        caution(FILE_OVERRIDDEN, location=location.name, key=key, given=getattr(options, key))
    return given


def _states_water(location: Location) -> bool:
    return bool(location.water_depth_m) or location.water_table_m is not None


def interpret(location: Location, options: GroundOptions) -> tuple[Sounding | None, Slices]:
    """A location's cone test if it has one, and its ground in thin slices with their weights.

    The location is as `with_water` gives it.
    """
    if not _states_water(location):
        caution(WATER_ASSUMED, location=location.name)
    cone = location.cone
    if cone is None:
        return None, sliced(location, np.empty(0), options.base_depth_m)
    still_kpa = WATER_KN_M3 * np.maximum(cone.depth_m - (location.water_table_m or 0.0), 0)
    qc_kpa, qt_kpa, u2_kpa = _corrected(location, cone, options, still_kpa)
    weights = correlations.unit_weight_kn_m3(qt_kpa, cone.fs_kpa)
    slices = sliced(location, weights, options.base_depth_m)
    total_kpa = slices.total_stress_kpa(cone.depth_m)
    soil = correlations.behaviour(
        qt_kpa,
        cone.fs_kpa,
        total_stress_kpa=total_kpa,
        effective_stress_kpa=total_kpa - still_kpa,
        nkt=options.nkt or USUAL_NKT,
    )
    _check_water(location, soil, (u2_kpa - still_kpa) / WATER_KN_M3, cone.depth_m)
    _check_readings(location.name, cone, soil)
    if options.nkt is None and soil.is_clay.any():
        caution(NKT_ASSUMED, nkt=USUAL_NKT)
    sounding = Sounding(
        location=location.name,
        cone=cone,
        qc_kpa=qc_kpa,
        qt_kpa=qt_kpa,
        unit_weight_kn_m3=weights,
        total_stress_kpa=total_kpa,
        effective_stress_kpa=total_kpa - still_kpa,
        soil=soil,
        measured_vs_m_s=slices.vs_m_s[np.searchsorted(slices.edges_m[1:-1], cone.depth_m)],
    )
    return sounding, slices


def _corrected(
    location: Location, cone: Cone, options: GroundOptions, still_kpa: Floats
) -> tuple[Floats, Floats, Floats]:
    """qc, qt and u2 from the ground's surface. A piezocone's missing u2 is the still water's."""
    has_u2 = not np.isnan(cone.u2_kpa).all()
    ratio = np.nan_to_num(cone.area_ratio, nan=USUAL_AREA_RATIO)
    if options.area_ratio is not None:
        ratio = np.full_like(ratio, options.area_ratio)
        if (abs(cone.area_ratio - ratio) > 0).any():
            caution(FILE_OVERRIDDEN, location=location.name, key="area_ratio", given=ratio[0])
    elif np.isnan(cone.area_ratio).any() and (has_u2 or options.zeroed_at != "surface"):
        caution(AREA_RATIO_ASSUMED, location=location.name, ratio=USUAL_AREA_RATIO)
    if options.zeroed_at == "sea-level" and not location.water_depth_m:
        raise InputError(f"{location.name}: a cone zeroed at sea level needs the water depth")
    zero_below_m = {
        "surface": np.zeros_like(ratio),
        "push": np.maximum(cone.start_m - (location.water_table_m or 0.0), 0),
        "sea-level": np.full_like(ratio, -(location.water_depth_m or 0.0)),
    }[options.zeroed_at]
    qc_kpa, u2_kpa = correlations.zeroed_at_ground(
        1000 * cone.qc_mpa, cone.u2_kpa, area_ratio=ratio, zero_below_m=zero_below_m
    )
    if not has_u2:
        caution(NO_PORE_PRESSURE, location=location.name)
        return qc_kpa, qc_kpa, u2_kpa
    filled_kpa = np.where(np.isnan(u2_kpa), still_kpa, u2_kpa)
    return qc_kpa, correlations.corrected_resistance_kpa(qc_kpa, filled_kpa, ratio), u2_kpa


def _check_water(location: Location, soil: Behaviour, excess_m: Floats, depth_m: Floats) -> None:
    """Clean sand shows the head of the ground water, and so a wrong water table or zero."""
    is_gauge = (soil.ic < _FREE_DRAINING_INDEX) & ~np.isnan(excess_m)
    is_gauge &= depth_m > (location.water_table_m or 0.0) + _DOUBTFUL_HEAD_M
    if is_gauge.sum() < _LEAST_DRAINED_READINGS:
        return
    if abs(head_m := float(np.median(excess_m[is_gauge]))) > _DOUBTFUL_HEAD_M:
        caution(NOT_HYDROSTATIC, location=location.name, head_m=head_m)


def _check_readings(name: str, cone: Cone, soil: Behaviour) -> None:
    total, without_sleeve = len(cone.depth_m), int(np.isnan(cone.fs_kpa).sum())
    if without_sleeve > _FEW_WITHOUT_SLEEVE * total:
        caution(
            NO_SLEEVE,
            location=name,
            count=without_sleeve,
            total=total,
            weight=USUAL_WEIGHT_KN_M3[""],
            ratio=USUAL_FRICTION_RATIO,
        )
    elif count := int(np.isnan(soil.ic).sum()):
        caution(READINGS_INCOMPLETE, location=name, count=count, total=total)
