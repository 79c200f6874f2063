"""The stage that fits a regional ground-motion model."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from hazard._errors import located
from hazard._units import Floats
from hazard.gmm import Component, GroundMotionModel, IntensityMeasure
from hazard.gmm._coefficients import CoefficientTable
from hazard.gmm._regional import COEFFICIENTS, FITTED, LIMITED, RegionalModel, regional_model
from hazard.gmm._regression import Observations, two_stage_fit
from workflows.stages._model._motions import Recorded, Simulated
from workflows.stages._stage import Stage
from workflows.stages._work import Work
from workflows.storage._csv import csv_text
from workflows.storage._results import Results

if TYPE_CHECKING:
    from workflows.report._content import Language, Section


@dataclass(frozen=True)
class ModelStage(Stage):
    """Writes gmm.csv, and the same as the table gmm."""

    motions: Recorded | Simulated
    distance: str
    component: str
    hinge_magnitude: float
    sigma: float | None
    compared: tuple[GroundMotionModel, ...]
    observations: Recorded | None

    name = "model"

    @property
    def needs(self) -> tuple[str, ...]:
        return self.motions.needs

    @property
    def basis(self) -> str:
        """What the model rests on."""
        return "simulated" if isinstance(self.motions, Simulated) else "recorded"

    def size(self) -> str:
        return f"{self.motions.size()}; {len(self.motions.imts)} measures"

    def run(self, work: Work) -> None:
        gathered = self.motions.gathered(work)
        parts = work.map(_fit, gathered.motions.items(), gathered.records, self.hinge_magnitude)
        fits = ({name: value.item() for name, value in part.load().items()} for part in parts)
        table = self._table(pd.DataFrame(fits))
        work.write_table("gmm", table)
        work.write_file("gmm.csv", csv_text(table))

    def report(self, results: Results, say: "Language") -> "Section":
        from workflows.report.sections._model import section

        return section(self, model_of(results.table("gmm")), results, say)

    def stand_in(self) -> RegionalModel:
        """A model with the inputs, measures and ranges that the fitted one will have."""
        fits = pd.DataFrame(1.0, range(len(self.motions.imts)), [*COEFFICIENTS, "tau", "phi"])
        return model_of(
            self._table(fits.assign(site=float(self.motions.records.vs30_m_s is not None)))
        )

    def _table(self, fits: pd.DataFrame) -> pd.DataFrame:
        table = fits[[*COEFFICIENTS, "tau", "phi"]].assign(sigma=self.sigma or fits["sigma"])
        table.insert(0, "imt", self.motions.imts)
        records = self.motions.records
        limits = {
            f"{end}_{name}": extreme(values)
            for name in LIMITED
            if (values := getattr(records, name)) is not None
            for end, extreme in (("min", np.min), ("max", np.max))
        }
        return table.assign(
            distance=self.distance, component=self.component, basis=self.basis, **limits
        )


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


def _fit(measure: tuple[str, Floats], records: Observations, hinge: float) -> dict[str, Any]:
    imt, motions = measure
    known = np.isfinite(motions)
    with located(imt):
        return two_stage_fit(records.where(known), np.log(motions[known]), hinge)
