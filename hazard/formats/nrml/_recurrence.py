"""NRML's magnitude-frequency distributions."""

import math
from dataclasses import replace
from itertools import accumulate, pairwise

import numpy as np

from hazard._checks import require_between, require_positive
from hazard._errors import InputError
from hazard._moment import moment_n_m
from hazard.formats.nrml._xml import Element
from hazard.sources import (
    ComplexSurface,
    Discretisation,
    GutenbergRichter,
    RateTable,
    YoungsCoppersmith,
)
from hazard.sources.composite import Surface
from hazard.sources.discretisation import nearest_whole
from hazard.sources.recurrence import Density, Recurrence
from hazard.sources.two_slopes import TwoSlopes

_LIMITS = ("minMag", "maxMag")
_REFERENCE_RATES = ("refMagGR", "rateRefGR", "refMagAC", "rateRefAC")
_ATTRIBUTES = {
    "truncGutenbergRichterMFD": (*_LIMITS, "aValue", "bValue", "slipRate", "rigidity"),
    "taperedGutenbergRichterMFD": (*_LIMITS, "aValue", "bValue", "cornerMag"),
    "alternativeCharacteristicMFD": (
        *_LIMITS, "bGR", "bAC", "deltaMagAC", "gamma", "totalRate", *_REFERENCE_RATES,
    ),
}  # fmt: skip
KINDS = (*_ATTRIBUTES, "incrementalMFD", "arbitraryMFD", "YoungsCoppersmithMFD")
_HALF_PLATEAU = 0.25
_SLIP_LG_N_M_AT_ZERO = 9.1  # of the moment, in OpenQuake's balance of slip; elsewhere it is 9.05
_TAPER_FROM, _NO_TAPER = 4.0, 9.05  # the magnitudes by which the USGS defines its taper


def recurrence_of(
    source: Element, magnitude_step: float | None = None, surface: Surface | None = None
) -> Recurrence:
    """The distribution among an element's children. One from a slip rate needs the `surface`."""
    laws = [child for child in source.children if child.tag in KINDS]
    if len(laws) != 1:
        raise source.error(f"<{source.tag}> needs one of {', '.join(KINDS)}")
    (law,) = laws
    for name in law.attributes.keys() - set(_ATTRIBUTES.get(law.tag, law.attributes)):
        raise law.error(f"the attribute {name} is not supported")
    with law.blamed():
        if law.tag == "truncGutenbergRichterMFD":
            return _exponential(law, surface)
        if law.tag == "taperedGutenbergRichterMFD":
            return _tapered(law, magnitude_step or Discretisation.magnitude_step)
        if law.tag == "alternativeCharacteristicMFD":
            return _two_slopes(law)
        if law.tag == "YoungsCoppersmithMFD":
            return _characteristic(law)
        rates = law.one("occurRates").numbers()
        if law.tag == "arbitraryMFD":
            return RateTable(law.one("magnitudes").numbers(), rates)
        return _incremental(law.number("minMag"), law.number("binWidth"), rates)


def balancing_slip(
    law: GutenbergRichter, surface: Surface, *, slip_rate_mm_yr: float, rigidity_gpa: float
) -> GutenbergRichter:
    """The law of this slope and these limits that releases the slip of a fault.

    It is equation 9 of Youngs and Coppersmith (1985), on the mesh that OpenQuake takes for it.
    """
    require_positive(slipRate=slip_rate_mm_yr, rigidity=rigidity_gpa)
    require_between(0.01, 1.49, bValue=law.b_value)
    step_km = 2.0 if isinstance(surface, ComplexSurface) else 1.0
    area_km2 = surface.mesh(Discretisation(fault_step_km=step_km, openquake=True)).areas_km2.sum()
    moment_rate_n_m_yr = (1e9 * rigidity_gpa) * (1e6 * area_km2) * (1e-3 * slip_rate_mm_yr)
    b_value, largest = law.b_value, law.max_magnitude
    largest_n_m = 10 ** (1.5 * largest + _SLIP_LG_N_M_AT_ZERO)
    above_zero = (
        moment_rate_n_m_yr / largest_n_m * (1.5 / b_value - 1) * (10 ** (b_value * largest) - 1)
    )
    return GutenbergRichter.from_a_value(
        math.log10(above_zero), b_value, law.min_magnitude, largest
    )


def _exponential(law: Element, surface: Surface | None) -> GutenbergRichter:
    if not law.attributes.keys() & {"slipRate", "rigidity"}:
        return GutenbergRichter.from_a_value(*map(law.number, ("aValue", "bValue", *_LIMITS)))
    if surface is None or "aValue" in law.attributes:
        raise InputError("slipRate takes the place of aValue, and only on a fault; drop one")
    shape = GutenbergRichter(1.0, *map(law.number, (*_LIMITS, "bValue")))
    return balancing_slip(
        shape, surface, slip_rate_mm_yr=law.number("slipRate"), rigidity_gpa=law.number("rigidity")
    )


def _tapered(law: Element, width: float) -> RateTable:
    """Each bin of the exponential law, times the taper of Kagan (2002) at its corner."""
    if not math.isfinite(width):
        raise InputError("a tapered law needs width_of_mfd_bin; add it to the job")
    exponential, corner = _exponential(law, None), law.number("cornerMag")
    require_between(exponential.min_magnitude, 12, cornerMag=corner)
    magnitudes, rates = exponential.bins(Discretisation(width, openquake=True))
    edges_n_m = moment_n_m(np.append(magnitudes, magnitudes[-1] + width) - width / 2)
    least_n_m = moment_n_m(_TAPER_FROM)
    pareto = (least_n_m / edges_n_m) ** (exponential.b_value / 1.5)
    tapered, plain = (
        np.diff(pareto * np.exp((least_n_m - edges_n_m) / moment_n_m(magnitude)))
        for magnitude in (corner, _NO_TAPER)
    )
    return RateTable(tuple(magnitudes.tolist()), tuple(np.abs(rates * tapered / plain).tolist()))


def _two_slopes(law: Element) -> TwoSlopes:
    shape = TwoSlopes(
        annual_rate=1.0,
        min_magnitude=law.number("minMag"),
        max_magnitude=law.number("maxMag"),
        b_value=law.number("bGR"),
        upper_b_value=law.number("bAC"),
        upper_width=law.number("deltaMagAC"),
        upper_moment_share=0.5,
    )
    if not law.attributes.keys() & set(_REFERENCE_RATES):
        return replace(
            shape, annual_rate=law.number("totalRate"), upper_moment_share=law.number("gamma")
        )
    if law.attributes.keys() & {"gamma", "totalRate"}:
        raise InputError("give gamma and totalRate, or the reference rates, and not both")
    return shape.through(
        lower=(law.number("refMagGR"), law.number("rateRefGR")),
        upper=(law.number("refMagAC"), law.number("rateRefAC")),
    )


def recurrences_of_points(law: Element, magnitude_step: float | None) -> tuple[Recurrence, ...]:
    """One distribution for each point of a <multiMFD>."""
    kind, size = law.attribute("kind"), round(law.number("size"))

    def column(name: str) -> tuple[float, ...]:
        if name == "bin_width" and not law.all(name) and math.isfinite(magnitude_step or math.inf):
            return (magnitude_step or 0.0,) * size  # that of the job
        values = law.one(name).numbers()
        if len(values) not in (1, size):
            raise law.one(name).error(f"give 1 value or {size}, not {len(values)}")
        return values * (size // len(values))

    def ragged(name: str) -> list[tuple[float, ...]]:
        values, ends = law.one(name).numbers(), [0, *accumulate(map(round, column("lengths")))]
        if ends[-1] != len(values):
            raise law.one(name).error(f"the lengths sum to {ends[-1]}, not {len(values)}")
        return [values[first:stop] for first, stop in pairwise(ends)]

    with law.blamed():
        if kind == "incrementalMFD":
            rows = column("min_mag"), column("bin_width"), ragged("occurRates")
            return tuple(map(_incremental, *rows))
        if kind == "arbitraryMFD":
            return tuple(map(RateTable, ragged("magnitudes"), ragged("occurRates")))
        if kind == "YoungsCoppersmithMFD":
            names = ("min_mag", "b_val", "char_mag", "bin_width", "char_rate")
            return tuple(map(_with_plateau, *map(column, names)))
        if kind != "truncGutenbergRichterMFD":
            raise law.error(f"the kind {kind} is not supported in <multiMFD>")
        columns = map(column, ("a_val", "b_val", "min_mag", "max_mag"))
        laws = tuple(map(GutenbergRichter.from_a_value, *columns))
        if magnitude_step is None or not law.all("bin_width"):
            return laws
        return tuple(
            point_law if width == magnitude_step else _binned(point_law, width)
            for point_law, width in zip(laws, column("bin_width"), strict=True)
        )


def _incremental(first: float, width: float, rates: tuple[float, ...]) -> RateTable:
    require_positive(binWidth=width)
    return RateTable(tuple((first + width * np.arange(len(rates))).round(9).tolist()), rates)


def _characteristic(law: Element) -> RateTable:
    lowest, b_value, peak = map(law.number, ("minMag", "bValue", "characteristicMag"))
    if "totalMomentRate" in law.attributes:
        shape = YoungsCoppersmith(1, lowest, peak + _HALF_PLATEAU, b_value)
        plateau = np.array([peak - _HALF_PLATEAU, peak + _HALF_PLATEAU])
        plateau_rate = shape.releasing(law.number("totalMomentRate")).rates_between(plateau).item()
    else:
        plateau_rate = law.number("characteristicRate")
    return _with_plateau(lowest, b_value, peak, law.number("binWidth"), plateau_rate)


def _with_plateau(
    lowest: float, b_value: float, peak: float, width: float, plateau_rate: float
) -> RateTable:
    """Youngs and Coppersmith (1985) in OpenQuake's bins: each is all of the part of its centre.

    A centre often falls on the edge of the plateau. Rounding then decides, so the centres are
    summed step by step, as they are there.
    """
    require_between(0.001, 2 * _HALF_PLATEAU, binWidth=width)
    require_between(0.01, 5, bValue=b_value)
    require_between(0, 10, minMag=lowest, characteristicMag=peak)
    corner = peak - _HALF_PLATEAU
    if corner <= lowest:
        raise InputError(f"minMag must be below the plateau, which starts at {corner:g}")
    first, stop = nearest_whole(lowest / width), nearest_whole((peak + _HALF_PLATEAU) / width)
    centres = np.cumsum([first * width + width / 2, *[width] * (stop - first - 1)])
    beta, density = b_value * math.log(10), plateau_rate / (2 * _HALF_PLATEAU)
    exponential = np.exp(beta * (corner - 1 - centres)) * 2 * math.sinh(beta * width / 2) / beta
    rates = density * np.where(centres < corner, exponential, width)
    return RateTable(tuple(centres.round(9).tolist()), tuple(rates.tolist()))


def _binned(law: Density, width: float) -> RateTable:
    magnitudes, rates = law.bins(Discretisation(width, openquake=True))
    return RateTable(tuple(magnitudes.tolist()), tuple(rates.tolist()))
