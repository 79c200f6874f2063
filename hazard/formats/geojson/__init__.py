"""Sources and outlines from GeoJSON (RFC 7946), and maps written as GeoJSON."""

from hazard.formats.geojson._sources import read_sources

__all__ = ["read_sources"]
