"""The conditional spectrum of a site's hazard, over every rupture and model."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from hazard._errors import InputError
from hazard._units import Floats
from hazard.gmm import IntensityMeasure
from hazard.gmm.conditional import ConditionalSpectrum, conditional_spectrum
from hazard.psha._integral import mean_rates
from hazard.psha._pairs import all_pairs, ruptures_near
from hazard.psha.calculation import Calculation
from hazard.psha.disaggregation import source_weights
from hazard.psha.sites import Sites
from hazard.sources.sources import Source, is_poissonian


def conditional_on_hazard(
    calculation: Calculation,
    site: Sites,
    periods_s: Sequence[float],
    *,
    period_s: float,
    psa_g: float,
) -> ConditionalSpectrum:
    """The spectrum at one site, given ``psa_g`` at ``period_s`` (Lin and others 2013, method 4).

    Each pair of a rupture and a model counts by its share of the rate at which that level is
    exceeded: the weights of its branches, times its rate, times ``P(Sa > psa_g)``. A source
    that is not Poissonian has its share of the hazard, as in disaggregation.
    """
    imts = tuple(IntensityMeasure.parse(f"SA({period})") for period in periods_s)
    calculation = replace(calculation, imts=imts, levels=((psa_g,),) * len(imts))
    given = list(periods_s).index(period_s)
    spectra, rates = [], []
    for source, weight in source_weights(calculation.tree).items():
        own = list(_spectra(source, calculation, site, periods_s, period_s=period_s, psa_g=psa_g))
        scale = weight
        if own and not is_poissonian(source):
            alone = replace(calculation, imts=(imts[given],), levels=((psa_g,),))
            scale *= mean_rates(source, alone, site, np.array([[psa_g]])).item()
            scale /= sum(rate for _, rate in own)
        for spectrum, rate in own if scale else ():
            spectra.append(spectrum)
            rates.append(scale * rate)
    if not spectra:
        raise InputError(f"no earthquake reaches {psa_g:g} g at {period_s:g} s; take a lower level")
    return ConditionalSpectrum.mixed(spectra, rates)


def _spectra(
    source: Source,
    calculation: Calculation,
    site: Sites,
    periods_s: Sequence[float],
    *,
    period_s: float,
    psa_g: float,
) -> Iterator[tuple[ConditionalSpectrum, float]]:
    """In batches of a source's ruptures: the spectrum, and the mean rate above the level."""
    from scipy.special import ndtr

    given = list(periods_s).index(period_s)
    lowest, highest = calculation.scatter.epsilon_range
    for mean, sigma, annual_rates in _motions(source, calculation, site):
        if not (sigma > 0).all():
            raise InputError(
                "a conditional spectrum needs the scatter of ground motion; give the hazard a "
                "truncation above 0, and models with a standard deviation"
            )
        epsilon = np.clip((np.log(psa_g) - mean[given]) / sigma[given], lowest, highest)
        shares = annual_rates * np.maximum(ndtr(-epsilon) - ndtr(-highest), 0)
        if shares.any():
            spectrum = conditional_spectrum(
                periods_s, mean, sigma, period_s=period_s, psa_g=psa_g, shares=shares
            )
            yield spectrum, shares.sum() / (ndtr(-lowest) - ndtr(-highest))


def _motions(
    source: Source, calculation: Calculation, site: Sites
) -> Iterator[tuple[Floats, Floats, Floats]]:
    """In batches: the mean and the deviation as ``[measure, pair]``, and the rates by model."""
    tree, steps, reach = calculation.tree, calculation.steps, calculation.reach_in(source.region)
    for ruptures in ruptures_near([source], site, reach, steps):
        for batch in all_pairs(ruptures, site, reach, steps):
            pairs = batch.flattened()
            if not pairs.annual_rates.size:
                continue
            for branch in tree.models[tree.region_of(source)]:
                for share, model in branch.model.parts:
                    motion = pairs.predict(model, calculation, site)
                    rates = branch.weight * share * pairs.annual_rates[0]
                    yield motion.mean[:, 0], motion.sigma[:, 0], rates
