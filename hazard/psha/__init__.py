"""Probabilistic seismic hazard: curves through logic trees, and the levels of return periods."""

from hazard.psha._calculation import Calculation, Reach, Scatter
from hazard.psha._curves import Curves, hazard_curves, levels_at
from hazard.psha._logic_tree import Alternative, LogicTree, ModelBranch, SourceModel
from hazard.psha._sites import Sites

__all__ = [
    "Alternative",
    "Calculation",
    "Curves",
    "LogicTree",
    "ModelBranch",
    "Reach",
    "Scatter",
    "Sites",
    "SourceModel",
    "hazard_curves",
    "levels_at",
]
