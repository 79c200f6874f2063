"""Site response: from a borehole log to the motion at the surface."""

from hazard.site._analysis import Analysis, site_response, transfer_function
from hazard.site._curves import Curves, soil_curves
from hazard.site._increments import intensity_increments
from hazard.site._profile import Layer, Profile
from hazard.site._response import Response
from hazard.site._soil import Soil

__all__ = [
    "Analysis",
    "Curves",
    "Layer",
    "Profile",
    "Response",
    "Soil",
    "intensity_increments",
    "site_response",
    "soil_curves",
    "transfer_function",
]
