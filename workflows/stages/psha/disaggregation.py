"""The stage "disaggregation": which earthquakes cause the hazard, a few sites a task."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import asdict, dataclass, fields, replace
from typing import Any

import numpy as np
import pandas as pd

from hazard._cautions import caution
from hazard._units import Floats
from hazard.psha import Calculation, Sites
from hazard.psha.disaggregation import Bins, Disaggregation, Mode, disaggregate
from hazard.psha.job import DisaggregationRequest
from workflows.engine.work import Work
from workflows.stages.psha.base import SourceStage
from workflows.stages.psha.cautions import NOT_DISAGGREGATED
from workflows.stages.psha.outputs import MAP, HazardOutput
from workflows.stages.psha.tables import period_of, site_columns
from workflows.storage.label import labelled
from workflows.storage.parts import Arrays, Part
from workflows.storage.results import Results
from workflows.storage.shares import ShareWriter

_TABLES = (
    "disaggregation",
    "disaggregation_by_location",
    "disaggregation_by_source",
    "disaggregation_means",
    "controlling_scenarios",
)
_LEAST_SHARE = 1e-7
_SITES_IN_A_TASK = 16
_VALUES_IN_A_TASK = 10_000_000


def _block(job: tuple[Sites, Floats], calculation: Calculation, bins: Bins) -> Arrays:
    """Columns under the names TABLE.COLUMN, with the indices of site, measure and target."""
    sites, levels = job
    columns = defaultdict(list)
    for index, result in enumerate(disaggregate(calculation, sites, levels, bins)):
        edges = bins.place_edges(sites.longitude[index], sites.latitude[index])
        for table, rows in zip(_TABLES, _rows(result, bins, edges), strict=True):
            for name, values in {"index": np.full(len(rows["measure"]), index), **rows}.items():
                columns[f"{table}.{name}"].append(values)
    return {name: np.concatenate(pieces) for name, pieces in columns.items()}


def _rows(
    result: Disaggregation, bins: Bins, place_edges: tuple[Floats, Floats]
) -> Iterator[Arrays]:
    total = result.annual_rate

    def shares(rates: Floats, *axes: dict[str, Any]) -> Arrays:
        where = np.nonzero(rates > _LEAST_SHARE * total.reshape(*total.shape, *(1,) * len(axes)))
        columns: Arrays = {"measure": where[0], "target": where[1]}
        for axis, index in zip(axes, where[2:], strict=True):
            columns |= {name: np.asarray(values)[index] for name, values in axis.items()}
        return columns | {"annual_rate": rates[where], "share": rates[where] / total[where[:2]]}

    def sides(name: str, edges: Any, unit: str = "") -> dict[str, Any]:
        return {f"{name}_from{unit}": edges[:-1], f"{name}_to{unit}": edges[1:]}

    yield shares(
        result.by_scenario,
        sides("magnitude", bins.magnitude_edges),
        sides("distance", bins.distance_edges_km, "_km"),
        sides("epsilon", bins.epsilon_edges),
    )
    yield shares(result.by_place, *map(sides, ("longitude", "latitude"), place_edges))
    by_source = np.moveaxis(np.reshape([*result.by_source.values()], (-1, *total.shape)), 0, -1)
    yield shares(by_source, {"source": np.array([*result.by_source], dtype=str)})
    measure, target = np.nonzero(total)
    names = ("magnitude", "distance_km", "rjb_km", "depth_km", "epsilon")
    means = dict(zip(names, result.means[measure, target].T, strict=True))
    yield {"measure": measure, "target": target, "annual_rate": total[measure, target], **means}
    modes = [
        {"measure": key[0], "target": key[1], "mode": number, **asdict(mode)}
        for key, peaks in result.modes.items()
        for number, mode in enumerate(peaks, 1)
    ]
    kinds = {"measure": int, "target": int, "mode": int} | {
        column.name: column.type for column in fields(Mode)
    }
    yield {
        name: np.array([mode[name] for mode in modes], dtype=kind) for name, kind in kinds.items()
    }


@dataclass(frozen=True, kw_only=True)
class DisaggregationStage(SourceStage):
    """Disaggregates the mean hazard."""

    request: DisaggregationRequest

    name = "disaggregation"

    @property
    def needs(self) -> tuple[str, ...]:
        return (HazardOutput.stage, *super().needs)

    @property
    def chosen(self) -> np.ndarray:
        """The indices of its sites."""
        return np.array(self.request.sites) if self.request.sites else np.arange(len(self.sites))

    def size(self) -> str:
        return (
            f"{len(self.chosen)} sites, {len(self.request.imts) * self.request.target_count} levels"
        )

    def run(self, work: Work) -> None:
        request, calculation = self.request, self.linked(work.results)
        own_levels = tuple(calculation.levels[calculation.imts.index(imt)] for imt in request.imts)
        calculation = replace(calculation, imts=request.imts, levels=own_levels)
        sites, levels = self.sites[self.chosen], self._levels(work.results)
        size = _VALUES_IN_A_TASK // (levels[0].size * (2 * request.bins.size + 10_000))
        size = max(min(size, _SITES_IN_A_TASK, len(sites) // 4), 1)
        jobs = [(sites[i : i + size], levels[i : i + size]) for i in range(0, len(sites), size)]
        parts = work.map(_block, jobs, calculation, request.bins)
        work.write(_write, zip(jobs, parts, strict=True), request, self.is_simulated(work.results))

    def _levels(self, results: Results) -> Floats:
        """The levels to disaggregate, as ``[site, measure, target]``."""
        request = self.request
        if request.levels:
            return np.tile(np.array(request.levels, dtype=float), (len(self.chosen), 1, 1))
        wanted = results.dataset(MAP).isel(site=self.chosen)
        wanted = wanted.sel(
            imt=[str(imt) for imt in request.imts], return_period_yr=list(request.return_periods_yr)
        )
        within = wanted["flag"].to_numpy() == 0
        if not within.all():
            caution(NOT_DISAGGREGATED, count=(~within).sum())
        return np.where(within, wanted["level"].to_numpy().astype(float), np.nan)


def _write(
    writer: ShareWriter,
    block: tuple[tuple[Sites, Floats], Part],
    request: DisaggregationRequest,
    simulated: bool,
) -> None:
    (sites, levels), part = block
    arrays = part.load()
    for name in _TABLES:
        writer.append_rows(name, labelled(_table(name, request, sites, levels, arrays), simulated))


def _table(
    name: str, request: DisaggregationRequest, sites: Sites, levels: Floats, arrays: Arrays
) -> pd.DataFrame:
    columns = {
        key.removeprefix(f"{name}."): values
        for key, values in arrays.items()
        if key.startswith(f"{name}.")
    }
    index, measure, target = (columns.pop(key) for key in ("index", "measure", "target"))
    imts, years = request.imts, request.return_periods_yr
    return pd.DataFrame(
        {
            **site_columns(sites[index]),
            "return_period_yr": np.array(years or [np.nan] * levels.shape[2])[target],
            "imt": np.array([str(imt) for imt in imts])[measure],
            "period_s": np.array([period_of(imt) for imt in imts])[measure],
            "level": levels[index, measure, target].astype(np.float32),
            **columns,
        }
    )
