"""Earthquake sources: where ruptures happen, how large and how often."""

from hazard.sources._scaling import rupture_area_km2, rupture_length_km, rupture_width_km

__all__ = ["rupture_area_km2", "rupture_length_km", "rupture_width_km"]
