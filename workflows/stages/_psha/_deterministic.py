"""The stage "deterministic": the largest earthquake of each source, a block of sites a task."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from hazard.psha import Calculation, Sites
from hazard.psha._deterministic import largest_earthquakes
from workflows.stages._psha._base import SourceStage, long_table, period_of, site_columns
from workflows.stages._work import Work
from workflows.storage._parts import Arrays

if TYPE_CHECKING:
    from workflows.report._content import Language, Section
    from workflows.storage._results import Results

_SITES_IN_A_TASK = 256


def _block(sites: Sites, calculation: Calculation) -> Arrays:
    """A row for each site and source in reach of it."""
    found = list(largest_earthquakes(calculation, sites))
    counts = [len(each.sites) for each in found]
    no_motion = np.empty((0, len(calculation.imts)))
    arrays: Arrays = {
        "index": np.concatenate([np.empty(0, int), *(each.sites for each in found)]),
        "source": np.repeat(np.array([each.source for each in found], dtype=str), counts),
        "magnitude": np.repeat([each.magnitude for each in found], counts),
        "distance_km": np.concatenate([[], *(each.distances_km for each in found)]),
        "median": np.concatenate([no_motion, *(each.median for each in found)]),
        "percentile_84": np.concatenate([no_motion, *(each.percentile_84 for each in found)]),
    }
    order = np.argsort(arrays["index"], kind="stable")
    return {name: values[order] for name, values in arrays.items()}


@dataclass(frozen=True)
class DeterministicStage(SourceStage):
    """Computes the deterministic scenarios."""

    name = "deterministic"

    @property
    def needs(self) -> tuple[str, ...]:
        return ()  # rates play no part

    def size(self) -> str:
        return f"{len(self.sites)} sites"

    def run(self, work: Work) -> None:
        starts = range(0, len(self.sites), _SITES_IN_A_TASK)
        blocks = [self.sites[first : first + _SITES_IN_A_TASK] for first in starts]
        parts = work.map(_block, blocks, self.calculation)
        rows = (self._rows(sites, part.load()) for sites, part in zip(blocks, parts, strict=True))
        work.write_table("deterministic_scenarios", rows)

    def report(self, results: "Results", say: "Language") -> "Section":
        from workflows.report.sections._deterministic import section

        return section(self, results, say)

    def _rows(self, sites: Sites, arrays: Arrays) -> pd.DataFrame:
        imts, index, median = self.calculation.imts, arrays["index"], arrays["median"]
        highest = np.full((len(sites), len(imts)), -np.inf)
        np.maximum.at(highest, index, median)
        scenario = {name: arrays[name] for name in ("source", "magnitude", "distance_km")}
        motions = {name: arrays[name] for name in ("median", "percentile_84")}
        return long_table(
            median.shape,
            ((0,), site_columns(sites[index]) | scenario),
            ((1,), {"imt": list(map(str, imts)), "period_s": list(map(period_of, imts))}),
            ((0, 1), {**motions, "controls": median == highest[index]}),
        )
