"""The accelerogram, its measures and its spectra."""

from hazard.motion._accelerogram import Accelerogram
from hazard.motion._spectra import (
    ResponseSpectrum,
    pseudo_acceleration,
    response_spectrum,
    rotated_spectrum,
)

__all__ = [
    "Accelerogram",
    "ResponseSpectrum",
    "pseudo_acceleration",
    "response_spectrum",
    "rotated_spectrum",
]
