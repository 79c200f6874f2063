"""The size of a rupture from its magnitude."""

import math
import re
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from hazard._checks import require_between, require_finite
from hazard._errors import InputError, suggestion
from hazard._units import Floats

AreaRelation = Callable[[Floats, float], Floats]
"""From magnitudes and a rake to the median areas of ruptures in km2."""

_MAGNITUDES = np.linspace(-5, 15, 2001)  # at which a relation is inverted

# Intercept and slope of lg(size) against moment magnitude: Wells and Coppersmith (1994), table 2A.
_AREA = {
    "strike-slip": (-3.42, 0.90),
    "reverse": (-3.99, 0.98),
    "normal": (-2.87, 0.82),
    "all": (-3.49, 0.91),
}
_SUBSURFACE_LENGTH = {
    "strike-slip": (-2.57, 0.62),
    "reverse": (-2.42, 0.58),
    "normal": (-1.88, 0.50),
    "all": (-2.44, 0.59),
}
_WIDTH = {
    "strike-slip": (-0.76, 0.27),
    "reverse": (-1.61, 0.41),
    "normal": (-1.14, 0.35),
    "all": (-1.01, 0.32),
}


def rupture_area_km2(magnitude: ArrayLike, rake_deg: float | None = None) -> Floats:
    """Median rupture area (Wells and Coppersmith 1994); without a rake, for all kinds of slip.

    ``lg A = a + b M``, with the coefficients of their table 2A.

    Parameters
    ----------
    magnitude
        Moment magnitudes.
    rake_deg
        Within 45 degrees of 0 or 180 is strike-slip; otherwise positive is reverse, and negative
        normal.

    Examples
    --------
    >>> round(float(rupture_area_km2(7.0, rake_deg=0)))
    759
    """
    return _regression(_AREA, magnitude, rake_deg)


def rupture_length_km(magnitude: ArrayLike, rake_deg: float | None = None) -> Floats:
    """Median subsurface rupture length (Wells and Coppersmith 1994).

    ``lg L = a + b M``. The arguments are those of `rupture_area_km2`.

    >>> round(float(rupture_length_km(7.0)))
    49
    """
    return _regression(_SUBSURFACE_LENGTH, magnitude, rake_deg)


def rupture_width_km(magnitude: ArrayLike, rake_deg: float | None = None) -> Floats:
    """Median down-dip rupture width (Wells and Coppersmith 1994).

    ``lg W = a + b M``. The arguments are those of `rupture_area_km2`.

    >>> round(float(rupture_width_km(7.0)))
    17
    """
    return _regression(_WIDTH, magnitude, rake_deg)


def _regression(
    coefficients: dict[str, tuple[float, float]], magnitude: ArrayLike, rake_deg: float | None
) -> Floats:
    require_finite(magnitude=magnitude)
    intercept, slope = coefficients[_kind_of_slip(rake_deg)]
    return 10 ** (intercept + slope * np.asarray(magnitude, dtype=float))


def _kind_of_slip(rake_deg: float | None) -> str:
    if rake_deg is None:
        return "all"
    require_between(-180, 180, rake_deg=rake_deg)
    if abs(rake_deg) <= 45 or abs(rake_deg) >= 135:
        return "strike-slip"
    return "reverse" if rake_deg > 0 else "normal"


def _log_linear(intercept: float, slope: float = 1.0, *, width_km: float = 1.0) -> AreaRelation:
    """``lg A = a + b M`` or, on a fault of a fixed width, the same for the length."""
    return lambda magnitude, rake_deg: width_km * 10 ** (intercept + slope * magnitude)


def _by_slip(*, strike_slip: AreaRelation, dip_slip: AreaRelation) -> AreaRelation:
    def area_km2(magnitude: Floats, rake_deg: float) -> Floats:
        relation = strike_slip if _kind_of_slip(rake_deg) == "strike-slip" else dip_slip
        return relation(magnitude, rake_deg)

    return area_km2


def _bilinear_interface_km2(magnitude: Floats, rake_deg: float) -> Floats:
    """Allen and Hayes (2017). The width of a megathrust saturates at M 8.63."""
    return 10 ** np.where(magnitude <= 8.63, -5.62 + 1.22 * magnitude, 2.23 + 0.31 * magnitude)


def _queen_charlotte_km2(magnitude: Floats, rake_deg: float) -> Floats:
    """The strike-slip length of Wells and Coppersmith (1994), as a square up to 20 km wide."""
    length_km = rupture_length_km(magnitude, rake_deg=0)
    return length_km * np.minimum(length_km, 20.0)


def _down_dip_km(thickness_km: float, dip_deg: float) -> float:
    return thickness_km / math.sin(math.radians(dip_deg))


# The names are those that NRML files use.
_AREA_RELATIONS: dict[str, AreaRelation] = {
    "WC1994": rupture_area_km2,
    "PeerMSR": _log_linear(-4.0),  # Thomas, Wong and Abrahamson (2010)
    "PointMSR": _log_linear(-4.0, 0.0),  # 10 by 10 m, whatever the magnitude
    "Leonard2014_Interplate": _by_slip(strike_slip=_log_linear(-3.99), dip_slip=_log_linear(-4.0)),
    "Leonard2014_SCR": _by_slip(strike_slip=_log_linear(-4.18), dip_slip=_log_linear(-4.19)),
    "Leonard2010_SCR": _log_linear(-4.19),
    "Leonard2010_SCR_M0": _log_linear(-4.22),
    "Leonard2010_SCR_MX": _log_linear(-4.0),
    # Strasser, Arango and Bommer (2010)
    "StrasserInterface": _log_linear(-3.476, 0.952),
    "StrasserIntraslab": _log_linear(-3.225, 0.890),
    # Allen and Hayes (2017)
    "AllenHayesInterfaceLinear": _log_linear(-3.63, 0.96),
    "AllenHayesInterfaceBilinear": _bilinear_interface_km2,
    "AllenHayesIntraslab": _log_linear(-3.89, 0.96),
    # Thingbaijam, Mai and Goda (2017)
    "ThingbaijamInterface": _log_linear(-3.292, 0.949),
    "ThingbaijamStrikeSlip": _log_linear(-3.486, 0.942),
    "ThingbaijamNormalFault": _log_linear(-2.551, 0.808),
    "ThingbaijamReverseFault": _log_linear(-4.362, 1.049),
    # Those of one model: the central and eastern United States, Germany, BC Hydro, Canada (2015)
    "CEUS2011": _log_linear(-4.366),
    "GermanyMSR": _log_linear(-2.44, 0.59),
    "BCHydroNVAMSR": _log_linear(-7.883 / math.log(10), 2.095 / math.log(10)),
    "WC1994_QCSS": _queen_charlotte_km2,
    "GSCCascadia": _log_linear(3.01, 0.001, width_km=125),
    "GSCEISO": _log_linear(1.90, 0.001, width_km=_down_dip_km(11, 18)),
    "GSCEISB": _log_linear(1.90, 0.001, width_km=_down_dip_km(17, 18)),
    "GSCEISI": _log_linear(1.90, 0.001, width_km=_down_dip_km(23, 18)),
    "GSCOffshoreThrustsWIN": _log_linear(-2.943, 0.677, width_km=_down_dip_km(3, 15)),
    "GSCOffshoreThrustsHGT": _log_linear(-2.943, 0.677, width_km=_down_dip_km(19, 25)),
}
# lg A = M - C, in either of TOML's spellings: "CScalingMSR.C = 4.2" or "[CScalingMSR] C = 4.2".
_WITH_CONSTANT = re.compile(r"(?:CScalingMSR\.|\[CScalingMSR\]\s*)C\s*=\s*(\d+\.?\d*)")


def area_relation(name: str) -> AreaRelation:
    """The function from magnitudes and a rake to rupture areas in km2 that goes by this name."""
    if constant := _WITH_CONSTANT.fullmatch(name):
        require_between(2, 6, C=float(constant[1]))
        return _log_linear(-float(constant[1]))
    if "CScalingMSR" in name:
        raise InputError(f"{name!r} needs its constant, as in CScalingMSR.C = 4.2")
    if name not in _AREA_RELATIONS:
        fix = suggestion(name, _AREA_RELATIONS)
        raise InputError(f"the scaling relation {name!r} is not supported; {fix}")
    return _AREA_RELATIONS[name]


def magnitude_of_area(area_km2: float, *, rake_deg: float, relation: str) -> float:
    """The magnitude whose median rupture has this area.

    >>> round(magnitude_of_area(1000, rake_deg=0, relation="Leonard2014_Interplate"), 2)
    6.99
    """
    lg_areas = np.log10(area_relation(relation)(_MAGNITUDES, rake_deg))
    if lg_areas[-1] - lg_areas[0] < 1:
        raise InputError(f"{relation} gives no magnitude for an area; choose another scaling")
    return float(np.interp(np.log10(area_km2), lg_areas, _MAGNITUDES))
