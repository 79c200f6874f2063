"""Strong motion from the records of small earthquakes at the same site."""

from hazard.synthesis.greens._irkutsk import irkutsk_scaling
from hazard.synthesis.greens._record import GreensFunction
from hazard.synthesis.greens._summation import Rupture, Summation

__all__ = ["GreensFunction", "Rupture", "Summation", "irkutsk_scaling"]
