"""The stage "deterministic": the largest earthquake of each source, a block of sites a task."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hazard.gmm import IntensityMeasure
from hazard.psha import Calculation, Sites
from hazard.psha.deterministic import largest_earthquakes
from workflows.engine.work import Work
from workflows.stages.psha.base import SourceStage
from workflows.stages.psha.tables import long_table, period_of, site_columns
from workflows.storage.label import labelled
from workflows.storage.parts import Arrays, Part
from workflows.storage.shares import ShareWriter

_SITES_IN_A_TASK = 256


def _block(sites: Sites, calculation: Calculation) -> Arrays:
    """A row for each site and source in reach of it."""
    earthquakes = list(largest_earthquakes(calculation, sites))
    counts = [len(quake.sites) for quake in earthquakes]
    no_motion = np.empty((0, len(calculation.imts)))
    arrays: Arrays = {
        "index": np.concatenate([np.empty(0, int), *(quake.sites for quake in earthquakes)]),
        "source": np.repeat(np.array([quake.source for quake in earthquakes], dtype=str), counts),
        "magnitude": np.repeat([quake.magnitude for quake in earthquakes], counts),
        "distance_km": np.concatenate([[], *(quake.distances_km for quake in earthquakes)]),
        "median": np.concatenate([no_motion, *(quake.median for quake in earthquakes)]),
        "percentile_84": np.concatenate(
            [no_motion, *(quake.percentile_84 for quake in earthquakes)]
        ),
    }
    order = np.argsort(arrays["index"], kind="stable")
    return {name: values[order] for name, values in arrays.items()}


@dataclass(frozen=True, kw_only=True)
class DeterministicStage(SourceStage):
    """Computes the deterministic scenarios."""

    name = "deterministic"
    uses_rates = False

    def size(self) -> str:
        return f"{len(self.sites)} sites"

    def run(self, work: Work) -> None:
        starts = range(0, len(self.sites), _SITES_IN_A_TASK)
        blocks = [self.sites[first : first + _SITES_IN_A_TASK] for first in starts]
        parts = work.map(_block, blocks, self.linked(work.results))
        simulated = self.is_simulated(work.results)
        work.write(_write, zip(blocks, parts, strict=True), self.calculation.imts, simulated)


def _write(
    writer: ShareWriter,
    block: tuple[Sites, Part],
    imts: Sequence[IntensityMeasure],
    simulated: bool,
) -> None:
    sites, part = block
    writer.append_rows(
        "deterministic_scenarios", labelled(_rows(sites, imts, part.load()), simulated)
    )


def _rows(sites: Sites, imts: Sequence[IntensityMeasure], arrays: Arrays) -> pd.DataFrame:
    index, median = arrays["index"], arrays["median"]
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
