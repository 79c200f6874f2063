"""The accelerogram, its measures and its spectra."""

from hazard.motion._accelerogram import Accelerogram
from hazard.motion._measures import Measures, fourier_spectrum, measures, vector_peak_g
from hazard.motion._processing import baseline_corrected, filtered, resampled
from hazard.motion._sets import MotionSet
from hazard.motion._spectra import (
    ResponseSpectrum,
    pseudo_acceleration,
    response_spectrum,
    rotated_spectrum,
)

__all__ = [
    "Accelerogram",
    "Measures",
    "MotionSet",
    "ResponseSpectrum",
    "baseline_corrected",
    "filtered",
    "fourier_spectrum",
    "measures",
    "pseudo_acceleration",
    "resampled",
    "response_spectrum",
    "rotated_spectrum",
    "vector_peak_g",
]
