"""The BC Hydro model as ESHM20 adjusts it to the Hellenic, Cypriot and Calabrian arcs.

Absorption is refitted, and the back-arc term sets in gradually across the volcanic front.
"""

from dataclasses import dataclass

import numpy as np

from hazard._checks import require_positive
from hazard._errors import InputError
from hazard._units import Floats
from hazard.gmm._bc_hydro_2016 import (
    AbrahamsonEtAl2015SInter,
    AbrahamsonEtAl2015SInterHigh,
    AbrahamsonEtAl2015SInterLow,
    AbrahamsonEtAl2015SSlab,
    AbrahamsonEtAl2015SSlabHigh,
    AbrahamsonEtAl2015SSlabLow,
)
from hazard.gmm._eshm20 import STRESS_BRANCHES
from hazard.gmm._terms import NO_TERM, ramp, require_choice
from hazard.gmm.coefficients import inputs
from hazard.gmm.scenario import Scenario

# The parameters of each taper.
_TAPERS = {
    "Step": (),
    "Linear": ("width",),
    "SFunc": ("a", "b"),
    "Sigmoid": ("c",),
    "Gaussian": ("a", "b", "sigma"),
}
_ABSORPTION_BRANCHES = {"Fast": -0.0015, "Mid": 0.0, "Slow": 0.0015}


@dataclass(frozen=True)
class BCHydroESHM20SInter(AbrahamsonEtAl2015SInter):
    """Earthquakes on a subduction interface.

    Parameters
    ----------
    faba_taper_model
        How the back-arc term grows with the distance behind the volcanic front: "Step", "Linear",
        "SFunc", "Sigmoid" or "Gaussian". That distance is minus the sites' column ``xvf``, in km.
        Without a taper there is no back-arc term.
    a, b
        Where "SFunc" and "Gaussian" start and end, in km behind the front.
    width, c, sigma
        The breadth of "Linear", "Sigmoid" and "Gaussian", in km. It is 1 unless given.
    """

    faba_taper_model: str | None = None
    a: float | None = None
    b: float | None = None
    width: float | None = None
    c: float | None = None
    sigma: float | None = None

    citation = (
        AbrahamsonEtAl2015SInter.citation + "; Danciu et al. (2021), EFEHR Technical Report 001"
    )
    table = "bc_hydro_eshm20_interface"
    needs = inputs("magnitude", "rrup_km", "vs30_m_s")

    def __post_init__(self) -> None:
        taper = self.faba_taper_model
        if taper is not None:
            require_choice(_TAPERS, faba_taper_model=taper)
            vars(self)["needs"] = (*type(self).needs, "site_xvf")
        for name in ("a", "b", "width", "c", "sigma"):
            value = getattr(self, name)
            if value is not None and name not in _TAPERS.get(taper or "", ()):
                raise InputError(f"{name} is no parameter of faba_taper_model={taper}; drop it")
            if value is not None and name not in ("a", "b"):
                require_positive(**{name: value})
        start_km, end_km = self._ends_km
        if taper in ("SFunc", "Gaussian") and not start_km < end_km:
            raise InputError(f"the taper {taper} needs a below b, as in a=-100, b=100")

    @property
    def _ends_km(self) -> tuple[float, float]:
        reach_km = np.inf if self.faba_taper_model == "Gaussian" else 0.0
        return -reach_km if self.a is None else self.a, reach_km if self.b is None else self.b

    def _backarc_share(self, s: Scenario) -> Floats:
        from scipy.special import expit, ndtr

        if self.faba_taper_model is None:
            return NO_TERM
        if s.site_xvf.dtype.kind != "f" or not np.isfinite(s.site_xvf).all():
            raise InputError(f"{self.name} needs xvf as a number of km at every site; give it")
        behind_km, (start_km, end_km) = -s.site_xvf, self._ends_km
        breadth_km = self.width or self.c or self.sigma or 1.0
        match self.faba_taper_model:
            case "Linear":
                return ramp(behind_km, -breadth_km / 2, breadth_km / 2)
            case "SFunc":
                along = ramp(behind_km, start_km, end_km)
                return np.where(along < 0.5, 2 * along**2, 1 - 2 * (1 - along) ** 2)
            case "Sigmoid":
                return expit(behind_km / breadth_km)
            case "Gaussian":
                start, end = ndtr(start_km / breadth_km), ndtr(end_km / breadth_km)
                return ramp(ndtr(behind_km / breadth_km), start, end)
        return np.where(behind_km > 0, 1.0, 0.0)


class BCHydroESHM20SInterHigh(BCHydroESHM20SInter):
    """With the upper magnitude break."""

    break_shift = AbrahamsonEtAl2015SInterHigh.break_shift


class BCHydroESHM20SInterLow(BCHydroESHM20SInter):
    """With the lower magnitude break."""

    break_shift = AbrahamsonEtAl2015SInterLow.break_shift


class BCHydroESHM20SSlab(BCHydroESHM20SInter, AbrahamsonEtAl2015SSlab):
    """Earthquakes inside a subducting slab."""

    table = "bc_hydro_eshm20_slab"
    needs = inputs("magnitude", "hypo_depth_km", "rhypo_km", "vs30_m_s")


class BCHydroESHM20SSlabHigh(BCHydroESHM20SSlab):
    """With the upper magnitude break."""

    break_shift = AbrahamsonEtAl2015SSlabHigh.break_shift


class BCHydroESHM20SSlabLow(BCHydroESHM20SSlab):
    """With the lower magnitude break."""

    break_shift = AbrahamsonEtAl2015SSlabLow.break_shift


BRANCHES = {
    f"ESHM20{kind}{stress}Stress{rate}Atten": form(
        theta6_adjustment=adjustment,
        sigma_mu_epsilon=shift,
        faba_taper_model="SFunc",
        a=-100.0,
        b=100.0,
    )
    for kind, form in {"SInter": BCHydroESHM20SInter, "SSlab": BCHydroESHM20SSlab}.items()
    for stress, shift in STRESS_BRANCHES.items()
    for rate, adjustment in _ABSORPTION_BRANCHES.items()
}
