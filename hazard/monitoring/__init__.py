"""Continuous records of a seismic network, and the events in them."""

from hazard.monitoring._segments import Segment
from hazard.monitoring._stations import Station
from hazard.monitoring._windows import StationWindow

__all__ = ["Segment", "Station", "StationWindow"]
