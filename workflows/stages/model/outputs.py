"""What later sections may know of the study's own region and ground-motion model."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import pandas as pd

from hazard.gmm import Component, IntensityMeasure
from hazard.gmm.coefficients import CoefficientTable
from hazard.gmm.regional import (
    COEFFICIENTS,
    FITTED,
    LIMITED,
    RegionalModel,
    StandIn,
    regional_model,
)
from workflows.engine.stage import Output
from workflows.storage.results import Results

if TYPE_CHECKING:  # every hazard map imports this module
    from hazard.synthesis.stochastic import Region
    from hazard.synthesis.stochastic.duration_fit import DurationFit


@dataclass(frozen=True)
class RegionPlan:
    """A region, some of whose fields may wait for the estimate from weak records."""

    known: "Region"
    estimated: tuple[str, ...] = ()
    vs30_m_s: float | None = None  # of the profile that gives its amplification
    duration_fit: "DurationFit | None" = None  # if weak records give its durations and envelope

    stage = "estimation"

    @property
    def needs(self) -> tuple[str, ...]:
        """The stages that settle it."""
        return (self.stage,) if self.estimated else ()

    def settled(self, results: Results) -> "Region":
        """The region, with its estimates in place."""
        from hazard.synthesis.stochastic.estimation import PARAMETERS, with_estimates

        if not self.estimated:
            return self.known
        values = results.table("region_estimates").set_index("parameter")["value"]
        fitted = with_estimates(self.known, values[list(PARAMETERS)].tolist())
        return replace(self.known, **{name: getattr(fitted, name) for name in self.estimated})


@dataclass(frozen=True)
class ModelOutput(Output):
    """The fitted model, and the region whose simulations it is fitted to, if any."""

    stand_in: StandIn
    region: RegionPlan | None

    sections = ("model",)
    stage = "model"

    @staticmethod
    def fitted(results: Results) -> RegionalModel:
        """The model that takes the stand-in's place."""
        return model_of(results.table("gmm"))


def model_of(table: pd.DataFrame) -> RegionalModel:
    """The model in the table gmm."""
    first = table.iloc[0]
    rows = tuple(map(tuple, table[list(COEFFICIENTS)].to_numpy().tolist()))
    imts = tuple(map(IntensityMeasure.parse, table["imt"]))
    limits = {
        name: (float(first[f"min_{name}"]), float(first[f"max_{name}"]))
        for name in LIMITED
        if f"min_{name}" in table
    }
    coefficients = CoefficientTable(imts, COEFFICIENTS, rows)
    component = Component(first["component"])
    return regional_model(
        FITTED, coefficients, first["distance"], component, first["basis"], limits
    )
