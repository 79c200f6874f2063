"""Newmark's (1965) rigid block, and the yield acceleration of an infinite slope."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from hazard._cautions import caution, first_few
from hazard._checks import require_between, require_finite, require_non_negative, require_positive
from hazard._errors import InputError
from hazard._units import GRAVITY_CM_S2, Floats
from hazard.ground.cautions import NOT_HORIZONTAL
from hazard.motion import Accelerogram
from hazard.motion.completeness import warn_if_cut
from hazard.motion.sets import is_vertical

STEEPEST_DEG = 60.0


def sliding_displacement_cm(acceleration_g: ArrayLike, dt_s: float, ky_g: ArrayLike) -> Floats:
    """How far a rigid block slides, downhill only.

    It starts when the ground's acceleration passes ``ky_g``, gains velocity at their difference,
    and stops when that velocity is spent. Both integrals are trapezoids at the record's own step,
    as in SLAMMER.

    Parameters
    ----------
    acceleration_g
        Samples [..., time] of the horizontal acceleration.
    dt_s
        Their time step.
    ky_g
        The yield acceleration: one value, or one for each record.

    Returns
    -------
    numpy.ndarray
        [..., polarity]: under the record as it is, and under the record with its sign reversed.

    Examples
    --------
    >>> pulse_g = np.repeat([0.3, 0.0], 5000)
    >>> sliding_displacement_cm(pulse_g, dt_s=1e-4, ky_g=0.1).round(1).tolist()
    [73.5, 0.0]
    """
    from hazard.ground._sliding_kernel import slide

    records_g = np.array(acceleration_g, float, ndmin=1, order="C")
    require_finite(acceleration_g=records_g, ky_g=ky_g)
    require_positive(dt_s=dt_s)
    if (least_g := np.min(ky_g)) <= 0:
        raise InputError(
            f"a slope with a yield acceleration of {least_g:g} g fails with no shaking, and no "
            "displacement can be given; check its static stability"
        )
    rows_g = records_g.reshape(-1, records_g.shape[-1])
    yields_g = np.broadcast_to(np.asarray(ky_g, float), records_g.shape[:-1]).flatten()
    slips = np.empty((2, len(rows_g)))
    for polarity_g, slip in zip((rows_g, -rows_g), slips, strict=True):
        slide(polarity_g, yields_g, float(dt_s), slip)
    return GRAVITY_CM_S2 * slips.T.reshape(*records_g.shape[:-1], 2)


def horizontal_records(records: Sequence[Accelerogram]) -> list[Accelerogram]:
    """Those that can drive a block. The others are named, and so is one that is cut short."""
    kept = [record for record in records if not is_vertical(record) and record.pga_g]
    names = [f"{r.name} {r.component}".strip() for r in records if is_vertical(r) or not r.pga_g]
    if not kept:
        raise InputError(f"{first_few(names)}: vertical or silent; a block needs a horizontal")
    if names:
        caution(NOT_HORIZONTAL, names=first_few(names))
    warn_if_cut(kept)
    return kept


def yield_acceleration_g(
    angle_deg: float,
    *,
    total_stress_kpa: ArrayLike,
    effective_stress_kpa: ArrayLike,
    submerged: bool,
    cohesion_kpa: ArrayLike = 0.0,
    friction_angle_deg: float = 0.0,
) -> Floats:
    """The horizontal acceleration at which an infinite slope slips on a plane parallel to it.

    With the slope's angle b, and the vertical stresses s (total) and s' (effective) on the plane:

        ky = (c / cos^2 b + s' tan phi - d tan b) / (s (1 + tan b tan phi))

    The weight d that drives it is s' under the sea. On land, where ground water seeps down the
    slope, it is s. Inertia acts on the soil with its pore water. A result of 0 or less means that
    the slope fails with no shaking.

    Parameters
    ----------
    angle_deg
        Of the slope, from the horizontal.
    total_stress_kpa, effective_stress_kpa
        The weight of the ground above the plane, without that of the sea, and its buoyant weight.
    submerged
        Whether the slope lies under still water.
    cohesion_kpa, friction_angle_deg
        The strength. An undrained strength is a cohesion with no friction.

    Examples
    --------
    >>> stresses = {"total_stress_kpa": 160, "effective_stress_kpa": 60}
    >>> round(float(yield_acceleration_g(5, submerged=True, cohesion_kpa=15, **stresses)), 4)
    0.0617
    """
    require_between(0, STEEPEST_DEG, angle_deg=angle_deg, friction_angle_deg=friction_angle_deg)
    require_positive(total_stress_kpa=total_stress_kpa)
    require_non_negative(effective_stress_kpa=effective_stress_kpa, cohesion_kpa=cohesion_kpa)
    total_kpa, effective_kpa = np.asarray(total_stress_kpa), np.asarray(effective_stress_kpa)
    if (effective_kpa > total_kpa).any():
        raise InputError("effective_stress_kpa must not exceed total_stress_kpa")
    gradient, friction = np.tan(np.radians([angle_deg, friction_angle_deg]))
    resisting_kpa = np.asarray(cohesion_kpa) * (1 + gradient**2) + effective_kpa * friction
    driving_kpa = (effective_kpa if submerged else total_kpa) * gradient
    return (resisting_kpa - driving_kpa) / (total_kpa * (1 + gradient * friction))
