"""Liquefaction from a cone test: triggering (Boulanger and Idriss 2014), and settlement.

Stresses and resistances are in kPa. Offshore they count from the seabed, and leave out the sea.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hazard._cautions import caution
from hazard._checks import require_between, require_non_negative
from hazard._units import Booleans, Floats
from hazard.ground.cautions import MAGNITUDE_BEYOND_CASES
from hazard.site.cone import CLAY_INDEX, behaviour_index

MAGNITUDE_RANGE = (4.0, 9.5)
CYCLIC_SHARE = 0.65  # of the peak stress, which the uniform cycles of the case histories have

_ATMOSPHERE_KPA = 101.0  # as liquepy rounds it; with 101.325, dense sand differs by 1 %
_SCALED_MAGNITUDES = (5.25, 9.0)  # at the first, the scaling factor reaches its largest value
_DENSEST = 211.0  # qc1Ncs at which the resistance curve ends
_DEEPEST_SINE_M = 34.0  # below, the sines of rd turn upwards
_ITERATIONS = 60
# Zhang, Robertson and Brachman (2002): at each factor of safety, a strain of A q^-B per cent.
# Up to the q of the last column, it is that of the first row.
_STRAIN_CURVES = (
    (0.5, 102, 0.82, 0),
    (0.6, 2411, 1.45, 147),
    (0.7, 1701, 1.42, 110),
    (0.8, 1690, 1.46, 80),
    (0.9, 1430, 1.48, 60),
    (1.0, 64, 0.93, 0),
    (1.1, 11, 0.65, 0),
    (1.2, 9.7, 0.69, 0),
    (1.3, 7.6, 0.71, 0),
    (2.0, 0, 1.0, 0),
)
_STRAIN_RESISTANCES = (33.0, 200.0)


@dataclass(frozen=True, eq=False, kw_only=True)
class Triggering:
    """The verdict at each reading. What does not apply to a reading is NaN.

    ``state`` is "liquefies" or "holds"; or, with no factor of safety, "dry", "clay", or "unknown"
    for want of sleeve friction. ``ic`` is the soil behaviour type index by this method's own rule
    for the stress exponent, and ``qc1ncs`` the resistance of an equivalent clean sand. ``crr`` is
    for the given magnitude and overburden, so ``factor_of_safety`` is ``crr / csr``.
    ``volumetric_strain`` is that of reconsolidation, as a fraction.
    """

    state: NDArray[np.str_]
    ic: Floats
    fines_pct: Floats
    qc1ncs: Floats
    csr: Floats
    crr: Floats
    factor_of_safety: Floats
    volumetric_strain: Floats


def liquefaction_triggering(
    *,
    qc_kpa: ArrayLike,
    qt_kpa: ArrayLike,
    fs_kpa: ArrayLike,
    total_stress_kpa: ArrayLike,
    effective_stress_kpa: ArrayLike,
    peak_stress_kpa: ArrayLike,
    magnitude: float,
) -> Triggering:
    """The factor of safety against liquefaction of level ground, and the strain that follows.

    Soil can liquefy where it is saturated and its Ic is 2.6 or less. The equations are in
    docs/ground-failure.md.

    Parameters
    ----------
    qc_kpa, qt_kpa, fs_kpa
        The cone's resistance, as read and with the water on its shoulder, and sleeve friction.
    total_stress_kpa, effective_stress_kpa
        Vertical. Soil is saturated where the first exceeds the second.
    peak_stress_kpa
        The earthquake's peak shear stress: from site response, or rd PGA times the total stress.
    magnitude
        Its moment magnitude.

    Examples
    --------
    >>> found = liquefaction_triggering(
    ...     qc_kpa=3480, qt_kpa=3494, fs_kpa=27.5, total_stress_kpa=133.3,
    ...     effective_stress_kpa=64.1, peak_stress_kpa=30.8, magnitude=7.5,
    ... )
    >>> str(found.state), round(float(found.factor_of_safety), 2)
    ('liquefies', 0.43)
    """
    require_between(*MAGNITUDE_RANGE, magnitude=magnitude)
    require_non_negative(peak_stress_kpa=peak_stress_kpa, total_stress_kpa=total_stress_kpa)
    if magnitude > _SCALED_MAGNITUDES[1]:
        caution(MAGNITUDE_BEYOND_CASES, magnitude=magnitude, largest=_SCALED_MAGNITUDES[1])
    total_kpa = np.asarray(total_stress_kpa, float)
    effective_kpa = np.where(np.asarray(effective_stress_kpa) > 0, effective_stress_kpa, np.nan)
    stress = effective_kpa / _ATMOSPHERE_KPA
    net_kpa = np.maximum(qt_kpa - total_kpa, 1e-6)  # mud that does not pass its overburden
    ic = _index(net_kpa / _ATMOSPHERE_KPA, 100 * np.asarray(fs_kpa) / net_kpa, stress)
    is_saturated = total_kpa > effective_kpa
    can_liquefy = is_saturated & (ic <= CLAY_INDEX)
    fines_pct = np.where(can_liquefy, np.clip(80 * ic - 137, 0, 100), np.nan)
    qc1ncs = _clean_sand_resistance(np.maximum(qc_kpa, 0) / _ATMOSPHERE_KPA, fines_pct, stress)
    csr = CYCLIC_SHARE * np.asarray(peak_stress_kpa) / effective_kpa
    crr = cyclic_resistance(qc1ncs) * _scaling(qc1ncs, magnitude) * _overburden(qc1ncs, stress)
    with np.errstate(divide="ignore"):
        safety = crr / csr
    return Triggering(
        state=_state(safety, ic, is_saturated),
        ic=ic,
        fines_pct=fines_pct,
        qc1ncs=qc1ncs,
        csr=csr,
        crr=crr,
        factor_of_safety=safety,
        volumetric_strain=volumetric_strain(safety, qc1ncs),
    )


def cyclic_resistance(qc1ncs: ArrayLike) -> Floats:
    """CRR at magnitude 7.5, under one atmosphere.

    >>> round(float(cyclic_resistance(100)), 3)
    0.137
    """
    q = np.minimum(qc1ncs, _DENSEST)
    return np.exp(q / 113 + (q / 1000) ** 2 - (q / 140) ** 3 + (q / 137) ** 4 - 2.8)


def stress_reduction(depth_m: ArrayLike, magnitude: float) -> Floats:
    """rd: the peak shear stress over that under a rigid column (Idriss 1999).

    >>> stress_reduction([8, 50], 7.5).round(3).tolist()
    [0.924, 0.625]
    """
    depth = np.asarray(depth_m, float)
    alpha = -1.012 - 1.126 * np.sin(depth / 11.73 + 5.133)
    beta = 0.106 + 0.118 * np.sin(depth / 11.28 + 5.142)
    deep = 0.12 * np.exp(0.22 * magnitude)
    return np.where(depth <= _DEEPEST_SINE_M, np.exp(alpha + beta * magnitude), deep)


def volumetric_strain(factor_of_safety: Floats, qc1ncs: Floats) -> Floats:
    """As a fraction (Zhang, Robertson and Brachman 2002): linear between their curves."""
    q = np.clip(qc1ncs, *_STRAIN_RESISTANCES)
    factors = [curve[0] for curve in _STRAIN_CURVES]
    _, loosest_a, loosest_b, _ = _STRAIN_CURVES[0]
    strain_pct = np.zeros_like(q)
    for (_, a, b, from_q), is_own in zip(_STRAIN_CURVES, np.eye(len(factors)), strict=True):
        curve_pct = np.where(q <= from_q, loosest_a * q**-loosest_b, a * q**-b)
        strain_pct = strain_pct + curve_pct * np.interp(factor_of_safety, factors, is_own)
    return strain_pct / 100


def _index(resistance: Floats, friction_pct: Floats, stress: Floats) -> Floats:
    """Ic by Robertson and Wride (1998): the exponent is 1 for clay, 0.5 for sand, 0.75 between."""
    clay, sand, between = (
        behaviour_index(resistance / stress**exponent, friction_pct) for exponent in (1, 0.5, 0.75)
    )
    return np.where(clay >= CLAY_INDEX, clay, np.where(sand > CLAY_INDEX, between, sand))


def _clean_sand_resistance(resistance: Floats, fines_pct: Floats, stress: Floats) -> Floats:
    for_fines = np.exp(1.63 - 9.7 / (fines_pct + 2) - (15.7 / (fines_pct + 2)) ** 2)
    qc1ncs = resistance
    for _ in range(_ITERATIONS):
        exponent = 1.338 - 0.249 * np.clip(qc1ncs, 21, 254) ** 0.264
        qc1n = np.minimum(stress**-exponent, 1.7) * resistance
        qc1ncs = qc1n + (11.9 + qc1n / 14.6) * for_fines
    return qc1ncs


def _scaling(qc1ncs: Floats, magnitude: float) -> Floats:
    """MSF."""
    largest = np.minimum(1.09 + (qc1ncs / 180) ** 3, 2.2)
    return 1 + (largest - 1) * (8.64 * np.exp(-max(magnitude, _SCALED_MAGNITUDES[0]) / 4) - 1.325)


def _overburden(qc1ncs: Floats, stress: Floats) -> Floats:
    """K sigma."""
    slope = 1 / (37.3 - 8.27 * np.minimum(qc1ncs, _DENSEST) ** 0.264)
    return np.minimum(1 - slope * np.log(stress), 1.1)


def _state(safety: Floats, ic: Floats, is_saturated: Booleans) -> NDArray[np.str_]:
    return np.select(
        [~is_saturated, np.isnan(ic), ic > CLAY_INDEX, safety < 1],
        ["dry", "unknown", "clay", "liquefies"],
        "holds",
    )
