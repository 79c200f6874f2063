"""The datasets, tables and map of the stage "psha". A task writes some sites of them all."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from hazard._cautions import Words, caution
from hazard._units import Floats, Integers
from hazard.formats.geojson import write as geojson
from hazard.gmm.derived import shared_component
from hazard.psha import Calculation, Sites
from hazard.psha.levels import FLAGS
from workflows.stages.psha.cautions import BEYOND_LEVELS
from workflows.stages.psha.outputs import CURVES, MAP
from workflows.stages.psha.tables import long_table, period_of, site_columns
from workflows.storage.datasets import Dataset, Variable
from workflows.storage.label import labelled
from workflows.storage.parts import Arrays
from workflows.storage.regions import PartRows
from workflows.storage.shares import ShareWriter

MAX_TABLE_ROWS = 20_000_000
_VALUES_A_TASK = 170_000  # a tenth of a second, and enough of a table for S3 to join the pieces
_ROUND_SITES = 64
_MOST_SITES_A_TASK = 4096
_BY_SITE = ("annual_rate", "poe", "levels", "flags")
_MEAN, _OTHERS = slice(0, 1), slice(1, None)


@dataclass(frozen=True, kw_only=True)
class CurveOutputs:
    """What the outputs of all sites share."""

    calculation: Calculation
    return_periods_yr: tuple[float, ...]
    others: list[str]  # the names of the curves beside the mean
    site_count: int
    illustrative: bool
    simulated: bool

    @property
    def sites_a_task(self) -> int:
        values = (1 + len(self.others)) * self.calculation.intensities.size
        sites = int(np.clip(_VALUES_A_TASK / values, 1, _MOST_SITES_A_TASK))
        return sites - sites % _ROUND_SITES or sites

    def tables(self) -> dict[str, int]:
        """Those that there is something for, each with its number of rows."""
        imts = self.calculation.imts
        levels, maps = self.calculation.intensities.size, len(imts) * len(self.return_periods_yr)
        rows_a_site = {
            "hazard_curves": levels,
            "logic_tree_curves": len(self.others) * levels,
            "hazard_map": maps,
            "logic_tree_map": len(self.others) * maps,
            "uniform_hazard_spectra": maps * any(imt.kind in ("PGA", "SA") for imt in imts),
        }
        return {name: rows * self.site_count for name, rows in rows_a_site.items() if rows}

    def tables_too_long(self) -> list[str]:
        """Those that are left out."""
        return [name for name, rows in self.tables().items() if rows > MAX_TABLE_ROWS]


@dataclass(frozen=True, kw_only=True)
class SiteShare:
    """The sites of one writing task."""

    rows: PartRows
    sites: Sites
    chainage_km: Floats | None


def write_share(
    writer: ShareWriter, share: SiteShare, outputs: CurveOutputs
) -> tuple[Integers, list[Arrays]]:
    """Returns how many mean levels have each flag, and the blocks' rows of dominant branches."""
    loaded, region = [dict(part.load()) for part in share.rows.parts], share.rows.region
    arrays = {
        name: np.concatenate([block.pop(name) for block in loaded])[share.rows.within]
        for name in _BY_SITE
    }
    forms = _Forms(share, outputs, arrays)
    writer.write_dataset(CURVES, forms.curves(), region)
    for name in outputs.tables():
        if name not in outputs.tables_too_long():
            writer.append_rows(name, labelled(forms.table(name), outputs.simulated))
    if outputs.return_periods_yr:
        writer.write_dataset(MAP, forms.map(), region)
        writer.append_text("hazard_map.geojson", forms.features())
    flagged = np.bincount(arrays["flags"][:, 0].ravel(), minlength=len(FLAGS))
    return flagged, loaded[bool(share.rows.skipped) :]  # a block counts where it begins


def caution_of_flags(flagged: Integers) -> None:
    """Warn of the map's values that lie beyond the computed levels."""
    sides = Words("lower", "более низкие"), Words("higher", "более высокие")
    for flag, count, side in zip(FLAGS[1:], flagged[1:], sides, strict=True):
        if count:
            caution(BEYOND_LEVELS, count=count, total=flagged.sum(), flag=flag, side=side)


@dataclass(frozen=True)
class _Forms:
    """The stored forms of some sites' arrays, which start with ``[site, curve]``."""

    share: SiteShare
    outputs: CurveOutputs
    arrays: Arrays

    def curves(self) -> Dataset:
        axes, poe = ("site", "imt", "level"), self.arrays["poe"]
        variables = {
            "annual_rate": Variable(axes, self.arrays["annual_rate"][:, 0], {"units": "1/yr"}),
            "poe": Variable(axes, poe[:, 0], {"units": "1"}),
        }
        if self.outputs.others:
            variables["tree_poe"] = Variable(
                ("site", "curve", *axes[1:]), poe[:, 1:], {"units": "1"}
            )
        intensity = Variable(axes[1:], self.outputs.calculation.intensities, self._units)
        return self._dataset(variables, {"intensity": intensity})

    def map(self) -> Dataset:
        axes, levels = ("site", "imt", "return_period_yr"), self.arrays["levels"]
        meanings = {"flag_values": [0, 1, 2], "flag_meanings": "within below_levels above_levels"}
        variables = {
            "level": Variable(axes, levels[:, 0], self._units),
            "flag": Variable(axes, self.arrays["flags"][:, 0], meanings),
        }
        if self.outputs.others:
            variables["tree_level"] = Variable(
                ("site", "curve", *axes[1:]), levels[:, 1:], self._units
            )
        years = Variable(axes[2:], np.array(self.outputs.return_periods_yr), {"units": "yr"})
        return self._dataset(variables, {axes[2]: years})

    def table(self, name: str) -> pd.DataFrame:
        if name == "uniform_hazard_spectra":
            return self._spectrum_rows()
        curves = _OTHERS if name.startswith("logic_tree") else _MEAN
        return self._map_rows(curves) if name.endswith("map") else self._curve_rows(curves)

    def features(self) -> str:
        """These sites' piece of the map, with its start or its end if they are at one."""
        outputs, sites, region = self.outputs, self.share.sites, self.share.rows.region
        title = "Illustrative hazard map" if outputs.illustrative else "Hazard map"
        title += ", in part from simulated data" if outputs.simulated else ""
        points = geojson.point_features(
            sites.names.astype(str).tolist(),
            longitudes=sites.longitude,
            latitudes=sites.latitude,
            keys=[
                f"{imt}_{years:.0f}yr"
                for imt in outputs.calculation.imts
                for years in outputs.return_periods_yr
            ],
            values=self.arrays["levels"][:, 0].reshape(len(sites), -1),
        )
        before = "" if region.start else geojson.opening(title)
        return before + points + ("," if region.stop < region.total else geojson.CLOSING)

    @property
    def _units(self) -> dict[str, str]:
        imts = self.outputs.calculation.imts
        return {"units": ", ".join(dict.fromkeys(imt.units for imt in imts))}

    def _dataset(self, variables: dict[str, Variable], coordinates: dict[str, Variable]) -> Dataset:
        outputs, calculation, sites = self.outputs, self.outputs.calculation, self.share.sites
        shared: dict[str, Any] = {
            "site": sites.names.astype(str),
            "longitude": Variable(("site",), sites.longitude, {"units": "degrees_east"}),
            "latitude": Variable(("site",), sites.latitude, {"units": "degrees_north"}),
            "vs30_m_s": Variable(("site",), sites.vs30_m_s, {"units": "m/s"}),
            "imt": [str(imt) for imt in calculation.imts],
            "period_s": Variable(
                ("imt",), [period_of(imt) for imt in calculation.imts], {"units": "s"}
            ),
            "units": Variable(("imt",), [imt.units for imt in calculation.imts]),
            **({"curve": outputs.others} if outputs.others else {}),
        }
        if self.share.chainage_km is not None:
            shared["chainage_km"] = Variable(("site",), self.share.chainage_km, {"units": "km"})
        models = calculation.tree.used_models
        attributes = {
            "investigation_time_yr": calculation.investigation_time_yr,
            "illustrative": int(outputs.illustrative),
            "simulated": int(outputs.simulated),
            "horizontal_component": shared_component(models).value,
            "ground_motion_models": "; ".join(dict.fromkeys(model.name for model in models)),
        }
        return Dataset(variables, shared | coordinates, attributes)

    def _rows(self, shape: tuple[int, ...], curves: slice, *columns: Any) -> pd.DataFrame:
        place = site_columns(self.share.sites)
        if self.share.chainage_km is not None:
            place["chainage_km"] = self.share.chainage_km
        names = {"curve": self.outputs.others} if curves.start else {}
        imts = {"imt": [str(imt) for imt in self.outputs.calculation.imts]}
        return long_table(shape, ((0,), place), ((1,), names), ((2,), imts), *columns)

    def _curve_rows(self, curves: slice) -> pd.DataFrame:
        poe = self.arrays["poe"][:, curves]
        levels = ((2, 3), {"level": self.outputs.calculation.intensities})
        rows = self._rows(poe.shape, curves, levels, ((0, 1, 2, 3), {"poe": poe}))
        return rows.dropna(subset="level")

    def _map_rows(self, curves: slice) -> pd.DataFrame:
        levels, flags = (self.arrays[name][:, curves] for name in ("levels", "flags"))
        years = np.array(self.outputs.return_periods_yr)
        poe = -np.expm1(-self.outputs.calculation.investigation_time_yr / years)
        columns = ((0, 1, 2, 3), {"level": levels}), ((3,), {"poe": poe, "return_period_yr": years})
        rows = self._rows(levels.shape, curves, *columns)
        return rows.assign(flag=pd.Categorical.from_codes(flags.ravel(), FLAGS))

    def _spectrum_rows(self) -> pd.DataFrame:
        periods_s = np.array([period_of(imt) for imt in self.outputs.calculation.imts])
        order = np.argsort(periods_s)[: np.isfinite(periods_s).sum()]
        psa_g, flags = (
            self.arrays[name][:, 0][:, order].swapaxes(1, 2) for name in ("levels", "flags")
        )
        rows = long_table(
            psa_g.shape,
            ((0,), site_columns(self.share.sites)),
            ((1,), {"return_period_yr": self.outputs.return_periods_yr}),
            ((2,), {"period_s": periods_s[order]}),
            ((0, 1, 2), {"psa_g": psa_g}),
        )
        return rows.assign(flag=pd.Categorical.from_codes(flags.ravel(), FLAGS))
