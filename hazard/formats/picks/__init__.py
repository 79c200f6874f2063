"""What location reads: phase picks, and the velocity model."""

from hazard.formats.picks._reader import read_picks
from hazard.formats.picks._velocity_model import read_velocity_model

__all__ = ["read_picks", "read_velocity_model"]
