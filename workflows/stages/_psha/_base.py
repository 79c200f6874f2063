"""What the hazard stages share, and their links to the study's catalogue and model."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from hazard._cautions import caution
from hazard.gmm import IntensityMeasure
from hazard.gmm._regional import FITTED
from hazard.psha import Calculation, LogicTree, Sites
from hazard.sources import AreaSource, GutenbergRichter
from hazard.sources._sources import Source
from workflows.stages._stage import Stage
from workflows.storage._results import Results

_STRETCH = 1.0  # in magnitude


@dataclass(frozen=True)
class FromCatalogue(GutenbergRichter):
    """The limits of a law whose a and b will come from the stage "recurrence"."""


def is_linked(source: Source) -> bool:
    """Whether a source takes its recurrence from the catalogue."""
    return isinstance(source, AreaSource) and isinstance(source.recurrence, FromCatalogue)


@dataclass(frozen=True)
class SourceStage(Stage):
    """A stage that takes a logic tree to some sites."""

    calculation: Calculation
    sites: Sites
    illustrative: bool

    @property
    def needs(self) -> tuple[str, ...]:
        linked = any(is_linked(source) for source, _ in self.calculation.tree.sources())
        fitted = any(model.name == FITTED for model in self.calculation.tree.used_models)
        return ("recurrence",) * linked + ("model",) * fitted

    def linked(self, results: Results, warn: bool = False) -> Calculation:
        """The calculation, with what the study's catalogue and its own model have given."""
        tree = self.calculation.tree
        if "recurrence" in self.needs:
            tree = _with_catalogue(tree, results, warn)
        if "model" in self.needs:
            tree = _with_model(tree, results)
        return replace(self.calculation, tree=tree)


def _with_model(tree: LogicTree, results: Results) -> LogicTree:
    from workflows.stages._model import fitted_model

    own = fitted_model(results)
    models = {
        region: tuple(
            replace(each, model=own) if each.name == FITTED else each for each in branches
        )
        for region, branches in tree.models.items()
    }
    return replace(tree, models=models)


def _with_catalogue(tree: LogicTree, results: Results, warn: bool) -> LogicTree:
    """The catalogue's law, scaled to the area of each linked domain."""
    law = results.table("recurrence").iloc[0]

    def fitted(source: Source) -> Source:
        if not isinstance(source, AreaSource) or not is_linked(source):
            return source
        limits: Any = source.recurrence
        if warn and limits.min_magnitude > law["largest_magnitude"] + _STRETCH:
            caution(
                f"the catalogue's branch for {source.name} starts at "
                f"M {limits.min_magnitude:g}, "
                f"and its largest earthquake is M {law['largest_magnitude']:.1f}: the rates "
                "are a long extrapolation"
            )
        a_value = law["a_value"] + math.log10(source.polygon.area_km2 / law["area_km2"])
        recurrence = GutenbergRichter.from_a_value(
            float(a_value), float(law["b_value"]), limits.min_magnitude, limits.max_magnitude
        )
        return replace(source, recurrence=recurrence)

    return tree.with_sources(fitted)


def site_columns(sites: Sites) -> dict[str, Any]:
    """The columns that start every table."""
    return {
        "site": sites.names.astype(str),
        "longitude": sites.longitude,
        "latitude": sites.latitude,
    }


def long_table(
    shape: tuple[int, ...], *columns: tuple[tuple[int, ...], dict[str, Any]]
) -> pd.DataFrame:
    """A row for each element of an array, from columns that each run along some of its axes."""
    table = {}
    for axes, group in columns:
        own_shape = [size if axis in axes else 1 for axis, size in enumerate(shape)]
        for name, given in group.items():
            values = np.asarray(given)
            if values.dtype.kind in "UO":
                codes, texts = pd.factorize(values.ravel())
                spread = np.broadcast_to(codes.reshape(own_shape), shape).ravel()
                table[name] = pd.Categorical.from_codes(spread, texts)
            else:
                table[name] = np.broadcast_to(values.reshape(own_shape), shape).ravel()
    return pd.DataFrame(table)


def period_of(imt: IntensityMeasure) -> float:
    """Its place in a response spectrum, if it has one."""
    return imt.period_s if imt.kind in ("PGA", "SA") else math.nan
