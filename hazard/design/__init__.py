"""Design spectra of codes and guides, and the rules by which motions are accepted."""

from hazard.design._acceptance import Verdict, accept
from hazard.design._codes import eurocode_spectrum, scenario_spectrum, sp14_spectrum
from hazard.design._guide import (
    Envelope,
    check_frequencies_hz,
    express_spectrum,
    predominant_period,
    safety_factor,
    standard_spectrum,
    with_vertical,
)
from hazard.design._target import DesignSpectra, TargetSpectrum

__all__ = [
    "DesignSpectra",
    "Envelope",
    "TargetSpectrum",
    "Verdict",
    "accept",
    "check_frequencies_hz",
    "eurocode_spectrum",
    "express_spectrum",
    "predominant_period",
    "safety_factor",
    "scenario_spectrum",
    "sp14_spectrum",
    "standard_spectrum",
    "with_vertical",
]
