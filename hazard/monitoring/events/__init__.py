"""From an event's records to its picks, hypocentre and magnitude."""

from hazard.monitoring.events._velocity import VelocityModel

__all__ = ["VelocityModel"]
