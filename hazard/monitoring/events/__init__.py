"""From an event's records to its picks, hypocentre and magnitude."""

from hazard.monitoring.events._picker import Pick, PickerSettings, pick_event
from hazard.monitoring.events._velocity import VelocityModel
from hazard.monitoring.events.delays import fit_model_error, fit_station_delays
from hazard.monitoring.events.locator import LocatorSettings, locate_events
from hazard.monitoring.events.magnitude import DurationScale
from hazard.monitoring.events.wadati import WadatiFit, wadati_fit

__all__ = [
    "DurationScale",
    "LocatorSettings",
    "Pick",
    "PickerSettings",
    "VelocityModel",
    "WadatiFit",
    "fit_model_error",
    "fit_station_delays",
    "locate_events",
    "pick_event",
    "wadati_fit",
]
