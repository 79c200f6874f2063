"""Station tables and StationXML."""

from hazard.formats.stations._reader import read_stations

__all__ = ["read_stations"]
