"""Simulated seabed campaigns, whose earthquakes and noises are known."""

from hazard.monitoring.campaign._campaign import Campaign, Resonance, Seismicity
from hazard.monitoring.campaign._recording import station_day

__all__ = ["Campaign", "Resonance", "Seismicity", "station_day"]
