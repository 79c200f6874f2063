"""The stage "psha": hazard curves, maps and uniform hazard spectra, a block of sites a task."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from hazard._cautions import caution
from hazard._units import Floats
from hazard.psha import Calculation, Sites, hazard_curves, levels_at
from hazard.psha.job import Statistics, sites_in_a_block
from hazard.psha.logic_tree import counted
from workflows.engine.work import Work
from workflows.stages.psha.base import SourceStage
from workflows.stages.psha.cautions import TABLE_TOO_LONG
from workflows.stages.psha.curve_files import (
    MAX_TABLE_ROWS,
    CurveOutputs,
    SiteShare,
    caution_of_flags,
    write_share,
)
from workflows.stages.psha.dominance import (
    TABLE,
    caution_of_dominance,
    dominance_arrays,
    dominance_table,
)
from workflows.stages.psha.outputs import HazardOutput
from workflows.stages.psha.tables import period_of
from workflows.storage.label import labelled
from workflows.storage.parts import Arrays, Part
from workflows.storage.regions import PartRows, Region


def _block(
    sites: Sites,
    calculation: Calculation,
    return_periods_yr: tuple[float, ...],
    statistics: Statistics,
    map_size: int,
) -> Arrays:
    """Arrays that start with ``[site, curve]``, where the first curve is the mean.

    With them go the columns of any light branches that dominate it.
    """
    curves = hazard_curves(calculation, sites, map_size=map_size)
    poe = curves.poe[None]
    if statistics.names(calculation):
        poe = np.concatenate([poe, statistics.poe(curves)])
    poe = poe.swapaxes(0, 1)
    levels, flags = levels_at(calculation, poe, return_periods_yr)
    padding = 0 * calculation.intensities
    return {
        "annual_rate": (curves.annual_rate + padding).astype(np.float32)[:, None],
        "poe": (poe + padding).astype(np.float32),
        "levels": levels.astype(np.float32),
        "flags": flags,
        **dominance_arrays(curves, sites, return_periods_yr),
    }


@dataclass(frozen=True, kw_only=True)
class HazardStage(SourceStage):
    """Integrates the hazard."""

    return_periods_yr: tuple[float, ...]
    statistics: Statistics
    chainage_km: Floats | None = None

    name = HazardOutput.stage

    @property
    def output(self) -> HazardOutput:
        periods_s = map(period_of, self.calculation.imts)
        return HazardOutput(
            sites=self.sites,
            models=tuple(self.calculation.tree.used_models),
            periods_s=tuple(period_s for period_s in periods_s if np.isfinite(period_s)),
            return_periods_yr=self.return_periods_yr,
        )

    def size(self) -> str:
        tree = self.calculation.tree
        sources = len({source.name for source, _ in tree.sources()})
        return (
            f"{len(self.sites)} sites, {sources} sources, {counted(tree.path_count)} branches, "
            f"{len(self.calculation.imts)} measures"
        )

    def blocks(self) -> Iterator[Sites]:
        """The sites of each task."""
        size = self._block_size
        return (self.sites[first : first + size] for first in range(0, len(self.sites), size))

    def run(self, work: Work) -> None:
        calculation = self.linked(work.results)
        parts = work.map(
            _block,
            self.blocks(),
            calculation,
            self.return_periods_yr,
            self.statistics,
            len(self.sites),
        )
        outputs = CurveOutputs(
            calculation=self.calculation,
            return_periods_yr=self.return_periods_yr,
            others=self.statistics.names(calculation),
            site_count=len(self.sites),
            illustrative=self.illustrative,
            simulated=self.is_simulated(work.results),
        )
        for table in outputs.tables_too_long():
            caution(TABLE_TOO_LONG, table=table, rows=MAX_TABLE_ROWS)
        written = work.write(write_share, self._shares(parts, outputs.sites_a_task), outputs)
        caution_of_flags(np.sum([flagged for flagged, _ in written], axis=0))
        if self.statistics.each_branch:
            paths = self.calculation.tree.paths(self.statistics.seed)
            weights = [(f"branch {path.name}", path.weight) for path in paths]
            work.write_table(
                "logic_tree_branches", pd.DataFrame(weights, columns=["curve", "weight"])
            )
        dominant = dominance_table(arrays for _, of_blocks in written for arrays in of_blocks)
        if not dominant.empty:
            work.write_table(TABLE, labelled(dominant, outputs.simulated))
            caution_of_dominance(dominant, self.calculation)

    @cached_property
    def _block_size(self) -> int:
        return sites_in_a_block(self.calculation, self.statistics, len(self.sites))

    def _shares(self, parts: Sequence[Part], sites_a_task: int) -> Iterator[SiteShare]:
        for region in Region.covering("site", len(self.sites), sites_a_task):
            yield SiteShare(
                rows=PartRows.of(parts, self._block_size, region),
                sites=self.sites[region.rows],
                chainage_km=None if self.chainage_km is None else self.chainage_km[region.rows],
            )
