"""A site's own vertical spectrum, which RB-006-98 asks for beside a site's own horizontal one."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from hazard._cautions import caution
from hazard._errors import InputError
from hazard._units import Floats
from hazard.design._spectrum_cautions import VERTICAL_NOT_CRUSTAL, VERTICAL_OUT_OF_RANGE
from hazard.design.earthquake import CRUST_KM, Contribution, controlling_contribution
from hazard.design.target import TargetSpectrum
from hazard.gmm import Scenario
from hazard.gmm.vertical import Stewart2016Vertical


def vertical_ratios(
    periods_s: ArrayLike, contributions: Sequence[Contribution], vs30_m_s: float
) -> Floats:
    """The median V/H of Stewart and others (2016), for the earthquake that controls each period.

    Period 0 is the PGA. An input beyond the model's range is held at its limit, with a caution.
    An unknown mechanism counts as strike slip.
    """
    model, periods = Stewart2016Vertical(), np.asarray(periods_s, dtype=float)
    leaders = [controlling_contribution(contributions, period_s) for period_s in periods]
    inputs = {
        "magnitude": np.array([leader.earthquake.magnitude for leader in leaders]),
        "rjb_km": np.array([leader.earthquake.rjb_km for leader in leaders]),
        "vs30_m_s": np.full(len(periods), vs30_m_s),
    }
    if not np.isfinite(list(inputs.values())).all():
        raise InputError("a vertical spectrum of its own needs a magnitude, a distance and Vs30")
    if limits := model.limits_passed(Scenario.of(inputs)):
        caution(VERTICAL_OUT_OF_RANGE, limits=limits)
    if any(leader.subduction or leader.earthquake.depth_km > CRUST_KM for leader in leaders):
        caution(VERTICAL_NOT_CRUSTAL, depth_km=CRUST_KM)
    held = {name: np.clip(values, *model.ranges[name]) for name, values in inputs.items()}
    rakes_deg = np.nan_to_num([leader.earthquake.rake_deg for leader in leaders])
    tabulated_s = np.where(periods > 0, np.clip(periods, *np.take(model.periods_s, [0, -1])), 0)
    imts = [f"SA({period_s})" for period_s in tabulated_s]
    return np.diagonal(model.ratio(Scenario(**held, rake_deg=rakes_deg), imts))


def vertical_spectrum(
    horizontal: TargetSpectrum, contributions: Sequence[Contribution], vs30_m_s: float
) -> TargetSpectrum:
    """The horizontal spectrum times the `vertical_ratios` at its periods."""
    ratios = vertical_ratios(np.append(0, horizontal.periods_s), contributions, vs30_m_s)
    return replace(
        horizontal, pga_g=horizontal.pga_g * ratios[0], psa_g=horizontal.psa_g * ratios[1:]
    )
