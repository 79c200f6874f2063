"""The crustal models of the European Seismic Hazard Model 2020, and their branches."""

from collections.abc import Iterable
from dataclasses import dataclass
from types import MappingProxyType

import numpy as np

from hazard._errors import InputError
from hazard._units import Floats
from hazard.gmm._measures import IntensityMeasure
from hazard.gmm._model import Component
from hazard.gmm._nga_east import (
    SCATTER_MODELS,
    eastern_amplification,
    single_station_phi_2015,
    site_to_site_phi,
    tau_2015,
)
from hazard.gmm._terms import NO_TERM, blend, from_cm_s2, hinged_magnitude, require_choice
from hazard.gmm.coefficients import Coefficients, CoefficientTable, PublishedModel, inputs
from hazard.gmm.scenario import Scenario

# Five and three points that stand for a normal distribution (Miller and Rice 1983).
STRESS_BRANCHES = {"VLow": -2.85697, "Low": -1.35563, "Mid": 0.0, "High": 1.35563, "VHigh": 2.85697}
_ROOT_3 = 1.732051
_ATTENUATION_BRANCHES = {"Fast": -_ROOT_3, "Mid": 0.0, "Slow": _ROOT_3}
_SITE_BRANCHES = {"Low": -_ROOT_3, "Mid": 0.0, "High": _ROOT_3}


@dataclass(frozen=True)
class KothaEtAl2020(PublishedModel):
    """Shallow crustal earthquakes in Europe, on the average site of its records.

    Parameters
    ----------
    sigma_mu_epsilon
        The shift of the source term, in its standard deviations from region to region.
    c3_epsilon
        The same for the coefficient of absorption.
    ergodic
        False for the single-station sigma.
    dl2l, c3
        A region's own shift of the source term, and its own coefficient of absorption, by measure.
    """

    sigma_mu_epsilon: float = 0.0
    c3_epsilon: float = 0.0
    ergodic: bool = True
    dl2l: CoefficientTable | None = None
    c3: CoefficientTable | None = None

    citation = (
        "Kotha, Weatherill, Bindi and Cotton (2020), Bulletin of Earthquake Engineering 18(9), "
        "4091-4125"
    )
    table = "kotha_2020"
    component = Component.ROTD50
    needs = inputs("magnitude", "hypo_depth_km", "rjb_km")
    ranges = MappingProxyType({"magnitude": (3, 7.4), "rjb_km": (0, 545), "vs30_m_s": (360, 800)})

    def __post_init__(self) -> None:
        for table, epsilon in {"dl2l": "sigma_mu_epsilon", "c3": "c3_epsilon"}.items():
            if getattr(self, table) and getattr(self, epsilon):
                raise InputError(f"{table} takes the place of {epsilon}; give only one of them")

    def require_measures(
        self, imts: Iterable[str | IntensityMeasure]
    ) -> tuple[IntensityMeasure, ...]:
        measures = super().require_measures(imts)
        for table in filter(None, (self.dl2l, self.c3)):
            for imt in measures:
                if not table.covers(imt):
                    raise InputError(
                        f"{self.name}: {table.columns[0]} has no value for {imt}; add one"
                    )
        return measures

    def _equations(self, c: Coefficients, s: Scenario) -> tuple[Floats, Floats]:
        source = c.e1 + hinged_magnitude(s.magnitude - 5.7, c.b1, c.b2, c.b3) + self._shift(c, s)
        depth_km = np.select([s.hypo_depth_km <= 10, s.hypo_depth_km <= 20], [4.0, 8.0], 12.0)
        c3 = self.c3.select(c.imts, s.magnitude.ndim).c3 if self.c3 else self._absorption(c, s)
        path = _path(c, s.magnitude, c3, s.rjb_km, depth_km, reference_km=30)
        site, between_sites = self._site(c, s)
        sigma = np.sqrt(self._variance(c, s) + self.ergodic * between_sites**2)
        return source + (site + from_cm_s2(c)) + path, sigma

    def _shift(self, c: Coefficients, s: Scenario) -> Floats:
        if self.dl2l:
            return self.dl2l.select(c.imts, s.magnitude.ndim).dl2l
        if not self.sigma_mu_epsilon:
            return NO_TERM
        return self.sigma_mu_epsilon * _source_uncertainty(c, s)

    def _absorption(self, c: Coefficients, s: Scenario) -> Floats:
        return c.c3 + self.c3_epsilon * c.tau_c3

    def _site(self, c: Coefficients, s: Scenario) -> tuple[Floats, Floats]:
        """The site term, and the scatter between sites that it leaves."""
        return NO_TERM, c.phi_s2s

    def _variance(self, c: Coefficients, s: Scenario) -> Floats:
        """The variance at one site."""
        return c.tau**2 + c.phi**2


class KothaEtAl2020Site(KothaEtAl2020):
    """With the paper's term in Vs30."""

    needs = inputs("magnitude", "hypo_depth_km", "rjb_km", "vs30_m_s")
    ranges = MappingProxyType({"magnitude": (3, 7.4), "rjb_km": (0, 545), "vs30_m_s": (90, 3000)})

    def _site(self, c: Coefficients, s: Scenario) -> tuple[Floats, Floats]:
        ln_ratio = np.log(s.vs30_m_s / 800)
        return c.g0 + c.g1 * ln_ratio + c.g2 * ln_ratio**2, c.phi_s2s_vs30


class KothaEtAl2020ESHM20(KothaEtAl2020):
    """The backbone of ESHM20 for the shallow crust, with its five regions of attenuation."""

    citation = (
        "Weatherill, Kotha and Cotton (2020), Bulletin of Earthquake Engineering 18(11), 5087-5117"
    )
    table = "eshm20_crust"
    needs = inputs("magnitude", "hypo_depth_km", "rjb_km", "vs30_m_s", "vs30_measured", "region")
    ranges = MappingProxyType({"magnitude": (3, 8), "rjb_km": (0, 545), "vs30_m_s": (90, 3000)})

    def _absorption(self, c: Coefficients, s: Scenario) -> Floats:
        default = super()._absorption(c, s)
        if not s.region.any():
            return default
        regional = [c.of("c3", n) + self.c3_epsilon * c.of("tau_c3", n) for n in range(1, 6)]
        return np.choose(s.region.astype(int), [default, *regional])

    def _site(self, c: Coefficients, s: Scenario) -> tuple[Floats, Floats]:
        ln_vs30 = np.log(np.minimum(s.vs30_m_s, 1100))
        site = np.where(
            s.vs30_measured, c.d0_obs + c.d1_obs * ln_vs30, c.d0_inf + c.d1_inf * ln_vs30
        )
        return site, np.where(s.vs30_measured, c.phi_s2s_obs, c.phi_s2s_inf)

    def _variance(self, c: Coefficients, s: Scenario) -> Floats:
        phi = blend(c.phi_small, c.phi_large, s.magnitude, 5, 6.5)
        return tau_2015(c, s.magnitude) ** 2 + phi**2


@dataclass(frozen=True)
class _Iceland(KothaEtAl2020ESHM20):
    """The backbone with a branch of Iceland's own source term."""

    stress: str = "Mid"

    narrower_table = "eshm20_iceland"

    def __post_init__(self) -> None:
        super().__post_init__()
        require_choice(STRESS_BRANCHES, stress=self.stress)
        if self.sigma_mu_epsilon or self.dl2l:
            raise InputError(
                "Iceland's branches set their own source term; drop sigma_mu_epsilon and dl2l"
            )

    def _shift(self, c: Coefficients, s: Scenario) -> Floats:
        return vars(c.beside(self.narrower_table))[self.stress]


@dataclass(frozen=True)
class ESHM20Craton(PublishedModel):
    """The backbone of ESHM20 for the cratons of north-eastern Europe, fitted to NGA-East.

    Parameters
    ----------
    epsilon, site_epsilon
        The shifts of the median on hard rock and of the site term, in epistemic standard
        deviations.
    ergodic
        False for the single-station sigma.
    tau_model, phi_model
        "global", "cena" or "cena_constant": the models of Al Atik (2015).
    tau_quantile, phi_ss_quantile
        A quantile of that model, in place of its mean.
    """

    epsilon: float = 0.0
    site_epsilon: float = 0.0
    ergodic: bool = True
    tau_model: str = "global"
    phi_model: str = "global"
    tau_quantile: float | None = None
    phi_ss_quantile: float | None = None

    citation = "Weatherill and Cotton (2020), Bulletin of Earthquake Engineering 18(14), 6119-6148"
    table = "eshm20_craton"
    component = Component.ROTD50
    needs = ("magnitude", "rrup_km", "vs30_m_s")
    ranges = MappingProxyType(
        {"magnitude": (4, 8.2), "rrup_km": (0, 1000), "vs30_m_s": (200, 3000)}
    )

    def __post_init__(self) -> None:
        require_choice(SCATTER_MODELS, tau_model=self.tau_model, phi_model=self.phi_model)
        for name in ("tau_quantile", "phi_ss_quantile"):
            if getattr(self, name) is not None and not 0 < getattr(self, name) < 1:
                raise InputError(f"{name} must be above 0 and below 1")

    def _equations(self, c: Coefficients, s: Scenario) -> tuple[Floats, Floats]:
        soil = c.beside("nga_east_site")
        rock_g = np.exp(_on_craton(self._pga_coefficients(s), s))
        site = eastern_amplification(soil, s.vs30_m_s, rock_g, self.site_epsilon)
        tau = tau_2015(c, s.magnitude, self.tau_model, self.tau_quantile)
        phi = single_station_phi_2015(c, s.magnitude, self.phi_model, self.phi_ss_quantile)
        variance = tau**2 + phi**2 + self.ergodic * site_to_site_phi(soil, s.vs30_m_s) ** 2
        return _on_craton(c, s) + site + self.epsilon * c.sigma_mu, np.sqrt(variance)


def _on_craton(c: Coefficients, s: Scenario) -> Floats:
    source = c.e1 + hinged_magnitude(s.magnitude - 6.2, c.b1, c.b2, c.b3)
    return source + _path(c, s.magnitude, c.c3, s.rrup_km, np.array(5.0), reference_km=1)


def _path(
    c: Coefficients,
    magnitude: Floats,
    c3: Floats,
    distance_km: Floats,
    depth_km: Floats,
    reference_km: float,
) -> Floats:
    """Spreading and absorption beyond a reference distance. c3 is per 100 km."""
    radius_km = np.sqrt(distance_km**2 + depth_km**2)
    start_km = np.sqrt(reference_km**2 + depth_km**2)
    spreading = (c.c1 + c.c2 * (magnitude - 4.5)) * np.log(radius_km / start_km)
    return spreading + c3 * ((radius_km - start_km) / 100)


def _source_uncertainty(c: Coefficients, s: Scenario) -> Floats:
    """The scatter from region to region or, beyond the records' magnitudes, that of the fit."""
    depths = [s.hypo_depth_km < 10, s.hypo_depth_km < 20]
    at_74 = np.select(depths, [c.m74_shallow, c.m74_intermediate], c.m74_deep)
    at_80 = np.select(depths, [c.m80_shallow, c.m80_intermediate], c.m80_deep)
    return np.maximum(c.tau_l2l, (s.magnitude >= 7.4) * blend(at_74, at_80, s.magnitude, 7.4, 8))


BRANCHES = {
    **{
        f"ESHM20ShallowCrust{stress}Stress{rate}Atten": KothaEtAl2020ESHM20(shift, c3_epsilon)
        for stress, shift in STRESS_BRANCHES.items()
        for rate, c3_epsilon in _ATTENUATION_BRANCHES.items()
    },
    **{
        f"ESHM20Iceland{stress}Stress{rate}Atten": _Iceland(c3_epsilon=c3_epsilon, stress=stress)
        for stress in STRESS_BRANCHES
        for rate, c3_epsilon in _ATTENUATION_BRANCHES.items()
    },
    **{
        f"ESHM20Craton{stress}Stress{site}Site": ESHM20Craton(shift, site_epsilon)
        for stress, shift in STRESS_BRANCHES.items()
        for site, site_epsilon in _SITE_BRANCHES.items()
    },
    **{
        f"ESHM20CratonShallow{stress}Stress{rate}Atten": KothaEtAl2020ESHM20(shift, c3_epsilon)
        for stress, shift in {"Mid": 0.0, "High": _ROOT_3}.items()
        for rate, c3_epsilon in {"Mid": 0.0, "Slow": _ROOT_3}.items()
    },
}
