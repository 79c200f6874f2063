"""What would stop the integral of a source, found before any work is done."""

from hazard.psha._listed import ListedRuptures, as_listed
from hazard.psha._occurrence import require_same_time
from hazard.psha.calculation import Calculation
from hazard.sources.fault_ruptures import fault_ruptures
from hazard.sources.sources import AreaSource, FaultSource, Source, members_of, recurrences_of


def require_computable(source: Source, calculation: Calculation) -> None:
    """Refuse a source that cannot be cut into ruptures, or that does not suit the calculation."""
    steps, tree = calculation.steps, calculation.tree
    for member in members_of(source):
        for recurrence in recurrences_of(member)[:1]:
            recurrence.bins(steps)
        if listed := as_listed(member, steps):
            require_same_time(listed, calculation.investigation_time_yr)
            models = [branch.model for branch in tree.models[tree.region_of(source)]]
            needed = {name for model in models for name in model.needs}
            ListedRuptures(listed, steps).require_inputs(needed)
        elif isinstance(member, FaultSource):
            fault_ruptures(member, steps)
        elif isinstance(member, AreaSource) and steps.openquake:
            member.polygon.grid(member.grid_km or steps.area_step_km)
