"""The hazard integral (Cornell 1968): the annual rate at which each level is exceeded."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import filterfalse

import numpy as np

from hazard._units import Floats
from hazard.gmm import GroundMotionModel
from hazard.psha._extremes import InputExtremes
from hazard.psha._grounds import GroundKind, grounds
from hazard.psha._listed import ListedRuptures
from hazard.psha._memory import NO_MEMORY, Memory
from hazard.psha._motions import Motions
from hazard.psha._near_pole import is_near_pole
from hazard.psha._occurrence import Occurrence
from hazard.psha._pairs import RupturePairs, fault_pairs, listed_pairs, point_pairs, ruptures_near
from hazard.psha._polar_grid import PolarGrid
from hazard.psha._polar_table import PolarTable
from hazard.psha.calculation import Calculation
from hazard.psha.sites import Sites
from hazard.sources.fault_ruptures import FaultRuptures
from hazard.sources.point_ruptures import Epicentres, PointRuptures
from hazard.sources.sources import Source, is_poissonian

# Ruptures of a fault are merged while their distances agree within this fraction.
_SLACK = 0.05
# A table pays when it replaces this many epicentres for each of its nodes.
_TABLE_GAIN = 4
# Its errors cancel over a domain, but not over the few points of a small grid. So a job, whose
# curves are compared point by point, takes a table only where it saves more.
_TABLE_GAIN_IN_A_JOB = 12
_CELLS_AROUND_A_SITE = 3000
# The blocks of a map share its tables. But a source reaches only a part of a large map, and blocks
# that have very many kinds of ground are unlikely to have the same ones.
_MOST_SITES_SHARING = 4096
_MOST_SHARED_GROUNDS = 64


class Integral:
    """The hazard at some sites from the sources of one tectonic region, by each of its models."""

    def __init__(
        self,
        calculation: Calculation,
        region: str,
        sites: Sites,
        extremes: InputExtremes,
        *,
        intensities: Floats | None = None,
        models: Sequence[GroundMotionModel] = (),
        map_size: int = 0,
        memory: Memory = NO_MEMORY,
    ) -> None:
        """Ascending `intensities` and `models`, if given, replace those of the calculation.

        The sites may be a block of a map of `map_size` sites, whose blocks share the `memory`.
        """
        self._map_size, self._memory = map_size, memory
        self._extremes = extremes
        self._calculation = calculation
        self._sites = sites
        self._models = models or [branch.model for branch in calculation.tree.models[region]]
        self._levels = calculation.on_normal_scale(
            calculation.intensities if intensities is None else intensities
        )
        self._motions = Motions(calculation, self._models, self._levels)

    def rates(self, sources: Sequence[Source]) -> Floats:
        """The annual rates of exceedance, as ``[model, site, measure, level]``."""
        occurrence = Occurrence(
            calculation=self._calculation,
            models=self._models,
            sites=self._sites,
            levels=self._levels,
            extremes=self._extremes,
            memory=self._memory,
            poisson_rates=self._poisson_rates,
        )
        total = self._poisson_rates([source for source in sources if is_poissonian(source)])
        for source in filterfalse(is_poissonian, sources):
            total += occurrence.annual_rates(source)
        return total

    def _poisson_rates(self, sources: Sequence[Source]) -> Floats:
        calculation, sites = self._calculation, self._sites
        total = np.zeros((len(self._models), len(sites), *self._levels.shape))
        wanted = {name for model in self._models for name in model.needs}
        steps = calculation.steps
        slack = _SLACK * min(steps.fault_step_km, 1) * self._is_smooth
        for region in dict.fromkeys(source.region for source in sources):
            reach = calculation.reach_in(region)
            alike = [source for source in sources if source.region == region]
            for ruptures in ruptures_near(alike, sites, reach, steps, self._memory):
                if isinstance(ruptures, FaultRuptures):
                    self._add(total, fault_pairs(ruptures, sites, reach, wanted, slack))
                    continue
                if isinstance(ruptures, ListedRuptures):
                    self._add(total, listed_pairs(ruptures, sites, reach, wanted))
                    continue
                for family in ruptures.families:
                    grid = PolarGrid(family, reach, steps)
                    if not reach.at(family.magnitudes).any():
                        continue
                    if self._table_pays(ruptures, grid):
                        table = PolarTable(grid, self._motions, sites, self._memory)
                        table.add(total, ruptures, self._grounds, self._extremes)
                    else:
                        self._add(total, point_pairs(ruptures, [family], sites, reach, steps))
        return total

    @property
    def _is_smooth(self) -> bool:
        """Whether hazard may be interpolated between ruptures: steps cannot be."""
        has_steps = self._calculation.scatter.is_absent
        return not has_steps and all(model.is_smooth for model in self._models)

    @cached_property
    def _grounds(self) -> list[GroundKind]:
        return grounds(self._sites, self._models, self._calculation.imts, self._memory)

    def _add(self, total: Floats, batches: Iterable[RupturePairs]) -> None:
        for pairs in batches:
            self._extremes.add(self._models, pairs.inputs, pairs.annual_rates > 0)
            total[:, pairs.sites] += self._motions.rates_by_site(pairs, self._sites)

    def _table_pays(self, ruptures: PointRuptures, grid: PolarGrid) -> bool:
        if not self._is_smooth:
            return False
        if self._sites.depth_km.any() or is_near_pole(ruptures, self._calculation.steps):
            return False
        layout = ruptures.epicentres
        epicentres = len(layout.points) if isinstance(layout, Epicentres) else _CELLS_AROUND_A_SITE
        sites = len(self._sites)
        if self._map_size and len(self._grounds) <= _MOST_SHARED_GROUNDS:
            sites = min(self._map_size, _MOST_SITES_SHARING)
        pairs = sites * epicentres * len(grid.family.strikes_deg)
        gain = _TABLE_GAIN_IN_A_JOB if self._calculation.steps.openquake else _TABLE_GAIN
        return pairs > gain * len(self._grounds) * grid.ring_count * len(grid.angles)


def mean_rates(source: Source, calculation: Calculation, site: Sites, levels: Floats) -> Floats:
    """A source's rates above any levels ``[measure, target]``, as a mean over its models."""
    region = calculation.tree.region_of(source)
    branches = [branch for branch in calculation.tree.models[region] if branch.weight > 0]
    order = np.argsort(levels, axis=1)
    integral = Integral(
        calculation,
        region,
        site,
        InputExtremes(),
        intensities=np.take_along_axis(levels, order, axis=1),
        models=[branch.model for branch in branches],
    )
    rates = np.tensordot([branch.weight for branch in branches], integral.rates([source])[:, 0], 1)
    return np.take_along_axis(rates, order.argsort(axis=1), axis=1)
