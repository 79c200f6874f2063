"""The stage "psha": hazard curves, maps and uniform hazard spectra, a block of sites a task."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from hazard._cautions import Words, caution
from hazard._units import Floats
from hazard.formats.geojson.write import point_collection
from hazard.gmm.derived import shared_component
from hazard.psha import Calculation, Sites, hazard_curves, levels_at
from hazard.psha.job import Statistics, sites_in_a_block
from hazard.psha.levels import FLAGS
from hazard.psha.logic_tree import counted
from workflows.engine.work import Work
from workflows.stages.psha.base import SourceStage
from workflows.stages.psha.cautions import BEYOND_LEVELS, TABLE_TOO_LONG
from workflows.stages.psha.dominance import (
    TABLE,
    caution_of_dominance,
    dominance_arrays,
    dominance_table,
)
from workflows.stages.psha.outputs import CURVES, MAP, HazardOutput
from workflows.stages.psha.tables import long_table, period_of, site_columns
from workflows.storage.label import labelled
from workflows.storage.parts import Arrays, Part

if TYPE_CHECKING:
    import xarray as xr


MAX_TABLE_ROWS = 20_000_000
_VALUES_AT_ONCE = 2_000_000
_BY_SITE = ("annual_rate", "poe", "levels", "flags")


def _block(
    sites: Sites,
    calculation: Calculation,
    return_periods_yr: tuple[float, ...],
    statistics: Statistics,
) -> Arrays:
    """Arrays that start with ``[site, curve]``, where the first curve is the mean.

    With them go the columns of any light branches that dominate it.
    """
    curves = hazard_curves(calculation, sites)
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
        size = sites_in_a_block(self.calculation, self.statistics, len(self.sites))
        return (self.sites[first : first + size] for first in range(0, len(self.sites), size))

    def run(self, work: Work) -> None:
        calculation = self.linked(work.results)
        parts = work.map(
            _block, self.blocks(), calculation, self.return_periods_yr, self.statistics
        )
        others = self.statistics.names(calculation)
        _Outputs(self, parts, others, self.is_simulated(work.results)).write(work)


@dataclass(frozen=True)
class _Outputs:
    """The stored forms of the parts. Each is made in one pass over them."""

    stage: HazardStage
    parts: list[Part]
    others: list[str]  # the names of the curves beside the mean
    simulated: bool

    def write(self, work: Work) -> None:
        stage, calculation = self.stage, self.stage.calculation
        leftovers: list[Arrays] = []
        work.write_dataset(CURVES, map(self._curves, self._blocks(leftovers)), along="site")
        self._write_table(work, "hazard_curves", self._curve_rows, calculation.intensities.size)
        if self.others:
            rows = len(self.others) * calculation.intensities.size
            self._write_table(work, "logic_tree_curves", self._curve_rows, rows, others=True)
        if stage.statistics.each_branch:
            paths = calculation.tree.paths(stage.statistics.seed)
            weights = [(f"branch {path.name}", path.weight) for path in paths]
            work.write_table(
                "logic_tree_branches", pd.DataFrame(weights, columns=["curve", "weight"])
            )
        if stage.return_periods_yr:
            self._write_maps(work)
        dominant = dominance_table(leftovers)
        if not dominant.empty:
            work.write_table(TABLE, labelled(dominant, self.simulated))
            caution_of_dominance(dominant, calculation)

    def _write_maps(self, work: Work) -> None:
        stage = self.stage
        rows = len(stage.calculation.imts) * len(stage.return_periods_yr)
        work.write_dataset(MAP, map(self._map, self._blocks()), along="site")
        self._write_table(work, "hazard_map", self._map_rows, rows)
        if self.others:
            self._write_table(work, "logic_tree_map", self._map_rows, len(self.others) * rows, True)
        if any(imt.kind in ("PGA", "SA") for imt in stage.calculation.imts):
            self._write_table(work, "uniform_hazard_spectra", self._spectrum_rows, rows)
        keys = [
            f"{imt}_{years:.0f}yr"
            for imt in stage.calculation.imts
            for years in stage.return_periods_yr
        ]
        flagged = np.zeros(len(FLAGS), dtype=int)

        def points() -> Iterator[Any]:
            for where, arrays in self._blocks():
                sites = stage.sites[where]
                flagged[:] += np.bincount(arrays["flags"][:, 0].ravel(), minlength=len(FLAGS))
                values = arrays["levels"][:, 0].reshape(len(sites), -1)
                yield sites.names.astype(str).tolist(), sites.longitude, sites.latitude, values

        title = "Illustrative hazard map" if stage.illustrative else "Hazard map"
        title += ", in part from simulated data" if self.simulated else ""
        work.write_pieces("hazard_map.geojson", point_collection(keys, points(), title))
        sides = Words("lower", "более низкие"), Words("higher", "более высокие")
        for flag, count, side in zip(FLAGS[1:], flagged[1:], sides, strict=True):
            if count:
                caution(BEYOND_LEVELS, count=count, total=flagged.sum(), flag=flag, side=side)

    def _write_table(
        self, work: Work, name: str, rows_of: Any, rows_a_site: int, others: bool = False
    ) -> None:
        if len(self.stage.sites) * rows_a_site > MAX_TABLE_ROWS:
            caution(TABLE_TOO_LONG, table=name, rows=MAX_TABLE_ROWS)
            return
        curves = slice(1, None) if others else slice(0, 1)
        pieces = (labelled(rows_of(*block, curves), self.simulated) for block in self._blocks())
        work.write_table(name, pieces)

    def _blocks(self, leftovers: list[Arrays] | None = None) -> Iterator[tuple[slice, Arrays]]:
        """The parts, joined into blocks that are worth a write. What is not by site is left."""
        first, held = 0, []
        for number, part in enumerate(self.parts, 1):
            loaded = dict(part.load())
            held.append({name: loaded.pop(name) for name in _BY_SITE})
            if leftovers is not None:
                leftovers.append(loaded)
            if (
                number == len(self.parts)
                or sum(piece["poe"].size for piece in held) > _VALUES_AT_ONCE
            ):
                arrays = {name: np.concatenate([piece[name] for piece in held]) for name in held[0]}
                yield slice(first, first + len(arrays["poe"])), arrays
                first, held = first + len(arrays["poe"]), []

    def _dataset(
        self, where: slice, variables: dict[str, Any], coordinates: dict[str, Any]
    ) -> "xr.Dataset":
        import xarray as xr

        stage, imts, sites = self.stage, self.stage.calculation.imts, self.stage.sites[where]
        shared = {
            "site": sites.names.astype(str),
            "longitude": ("site", sites.longitude, {"units": "degrees_east"}),
            "latitude": ("site", sites.latitude, {"units": "degrees_north"}),
            "vs30_m_s": ("site", sites.vs30_m_s, {"units": "m/s"}),
            "imt": [str(imt) for imt in imts],
            "period_s": ("imt", [period_of(imt) for imt in imts], {"units": "s"}),
            "units": ("imt", [imt.units for imt in imts]),
            **({"curve": self.others} if self.others else {}),
        }
        if stage.chainage_km is not None:
            shared["chainage_km"] = ("site", stage.chainage_km[where], {"units": "km"})
        models = stage.calculation.tree.used_models
        attributes = {
            "investigation_time_yr": stage.calculation.investigation_time_yr,
            "illustrative": int(stage.illustrative),
            "simulated": int(self.simulated),
            "horizontal_component": shared_component(models).value,
            "ground_motion_models": "; ".join(dict.fromkeys(model.name for model in models)),
        }
        return xr.Dataset(variables, shared | coordinates, attributes)

    def _curves(self, block: tuple[slice, Arrays]) -> "xr.Dataset":
        where, arrays = block
        axes = ("site", "imt", "level")
        variables: dict[str, Any] = {
            "annual_rate": (axes, arrays["annual_rate"][:, 0], {"units": "1/yr"}),
            "poe": (axes, arrays["poe"][:, 0], {"units": "1"}),
        }
        if self.others:
            variables["tree_poe"] = (
                ("site", "curve", *axes[1:]),
                arrays["poe"][:, 1:],
                {"units": "1"},
            )
        intensity = (axes[1:], self.stage.calculation.intensities, self._units)
        return self._dataset(where, variables, {"intensity": intensity})

    def _map(self, block: tuple[slice, Arrays]) -> "xr.Dataset":
        where, arrays = block
        axes = ("site", "imt", "return_period_yr")
        meanings = {"flag_values": [0, 1, 2], "flag_meanings": "within below_levels above_levels"}
        variables: dict[str, Any] = {
            "level": (axes, arrays["levels"][:, 0], self._units),
            "flag": (axes, arrays["flags"][:, 0], meanings),
        }
        if self.others:
            variables["tree_level"] = (
                ("site", "curve", *axes[1:]),
                arrays["levels"][:, 1:],
                self._units,
            )
        years = (axes[2], np.array(self.stage.return_periods_yr), {"units": "yr"})
        return self._dataset(where, variables, {axes[2]: years})

    @property
    def _units(self) -> dict[str, str]:
        return {"units": ", ".join(dict.fromkeys(imt.units for imt in self.stage.calculation.imts))}

    def _rows(
        self, where: slice, shape: tuple[int, ...], curves: slice, *columns: Any
    ) -> pd.DataFrame:
        place = site_columns(self.stage.sites[where])
        if self.stage.chainage_km is not None:
            place["chainage_km"] = self.stage.chainage_km[where]
        names = {"curve": self.others} if curves.start else {}
        imts = {"imt": [str(imt) for imt in self.stage.calculation.imts]}
        return long_table(shape, ((0,), place), ((1,), names), ((2,), imts), *columns)

    def _curve_rows(self, where: slice, arrays: Arrays, curves: slice) -> pd.DataFrame:
        poe = arrays["poe"][:, curves]
        levels = ((2, 3), {"level": self.stage.calculation.intensities})
        rows = self._rows(where, poe.shape, curves, levels, ((0, 1, 2, 3), {"poe": poe}))
        return rows.dropna(subset="level")

    def _map_rows(self, where: slice, arrays: Arrays, curves: slice) -> pd.DataFrame:
        levels, years = arrays["levels"][:, curves], np.array(self.stage.return_periods_yr)
        poe = -np.expm1(-self.stage.calculation.investigation_time_yr / years)
        columns = ((0, 1, 2, 3), {"level": levels}), ((3,), {"poe": poe, "return_period_yr": years})
        rows = self._rows(where, levels.shape, curves, *columns)
        return rows.assign(
            flag=pd.Categorical.from_codes(arrays["flags"][:, curves].ravel(), FLAGS)
        )

    def _spectrum_rows(self, where: slice, arrays: Arrays, curves: slice) -> pd.DataFrame:
        periods_s = np.array([period_of(imt) for imt in self.stage.calculation.imts])
        order = np.argsort(periods_s)[: np.isfinite(periods_s).sum()]
        psa_g, flags = (arrays[name][:, 0][:, order].swapaxes(1, 2) for name in ("levels", "flags"))
        rows = long_table(
            psa_g.shape,
            ((0,), site_columns(self.stage.sites[where])),
            ((1,), {"return_period_yr": self.stage.return_periods_yr}),
            ((2,), {"period_s": periods_s[order]}),
            ((0, 1, 2), {"psa_g": psa_g}),
        )
        return rows.assign(flag=pd.Categorical.from_codes(flags.ravel(), FLAGS))
