"""Probabilistic seismic hazard: curves through logic trees, and the levels of return periods."""

from hazard.psha.calculation import Calculation, Reach, Scatter
from hazard.psha.curves import Curves, hazard_curves
from hazard.psha.levels import levels_at
from hazard.psha.logic_tree import Alternative, LogicTree, ModelBranch, SourceModel
from hazard.psha.sites import Sites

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
