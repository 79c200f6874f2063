"""Station tables, StationXML, and tables of clock drift."""

from hazard.formats.stations._drift import read_clocks
from hazard.formats.stations._reader import read_stations

__all__ = ["read_clocks", "read_stations"]
