"""Ground that is not flat, and ground that fails: 2-D sections, liquefaction, and sliding."""

from hazard.ground.liquefaction import Triggering, liquefaction_triggering
from hazard.ground.section.geometry import Section
from hazard.ground.section.transfer import section_transfer
from hazard.ground.sliding import sliding_displacement_cm, yield_acceleration_g

__all__ = [
    "Section",
    "Triggering",
    "liquefaction_triggering",
    "section_transfer",
    "sliding_displacement_cm",
    "yield_acceleration_g",
]
