"""Tables of coefficients, and the models that are built on them."""

import csv
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path
from types import SimpleNamespace
from typing import Any, cast

import numpy as np
from numpy.typing import DTypeLike

from hazard._cautions import caution
from hazard._units import Floats
from hazard.gmm._measures import IntensityMeasure
from hazard.gmm._model import GroundMotionModel
from hazard.gmm.cautions import MODEL_PERIODS_EXTRAPOLATED
from hazard.gmm.scenario import Scenario

PGA = IntensityMeasure("PGA")


class Coefficients(SimpleNamespace):
    """A table's columns by name, and ``period_s``, ``is_pgv`` and ``is_sa``.

    Each runs down the first axis with the measures and broadcasts against a scenario. So an
    equation is written once, and what does not depend on the period is computed once.
    """

    def beside(self, stem: str) -> "Coefficients":
        """The same measures in another published table, which may have other periods."""
        return coefficients(stem, self.imts, self.period_s.ndim - 1, self.period_s.dtype)

    def of(self, name: str, variant: str | int) -> Floats:
        """The column of a coefficient that differs by region or by branch."""
        column: Floats = getattr(self, f"{name}_{variant}".lower())
        return column


@dataclass(frozen=True)
class CoefficientTable:
    """One row of coefficients for each intensity measure."""

    imts: tuple[IntensityMeasure, ...]
    columns: tuple[str, ...]
    rows: tuple[tuple[float, ...], ...]

    @property
    def measures(self) -> tuple[str, ...]:
        """The kinds of measure that have a row."""
        return tuple(sorted({imt.kind for imt in self.imts}))

    @property
    def periods_s(self) -> tuple[float, ...]:
        """The periods that have a row, ascending."""
        return tuple(sorted(imt.period_s for imt in self.imts if imt.kind == "SA"))

    def covers(self, imt: IntensityMeasure) -> bool:
        """Whether a measure has a row, or lies between two."""
        periods_s = self.periods_s
        is_between = bool(periods_s) and periods_s[0] < imt.period_s < periods_s[-1]
        return imt in self.imts or (imt.kind == "SA" and is_between)

    def row(self, imt: IntensityMeasure) -> Floats:
        """The coefficients of a measure, linear in the logarithm of the period between rows."""
        if imt in self.imts:
            return np.array(self.rows[self.imts.index(imt)])
        shorter_s = max(period for period in self.periods_s if period < imt.period_s)
        longer_s = min(period for period in self.periods_s if period > imt.period_s)
        weight = np.log(imt.period_s / shorter_s) / np.log(longer_s / shorter_s)
        shorter = self.row(IntensityMeasure("SA", shorter_s))
        longer = self.row(IntensityMeasure("SA", longer_s))
        return shorter + weight * (longer - shorter)

    def select(
        self, imts: Iterable[IntensityMeasure], rank: int, dtype: DTypeLike = float
    ) -> Coefficients:
        """The coefficients of some measures, for a scenario of ``rank`` axes."""
        imts = tuple(imts)
        rows = np.array([self.row(imt) for imt in imts], dtype)
        columns = dict(zip(self.columns, rows.T, strict=True))
        columns["period_s"] = np.array([imt.period_s for imt in imts], dtype)
        columns["is_pgv"] = np.array([imt.kind == "PGV" for imt in imts])
        columns["is_sa"] = np.array([imt.kind == "SA" for imt in imts])
        shape = (-1, *(1,) * rank)
        shaped = {name: column.reshape(shape) for name, column in columns.items()}
        return Coefficients(imts=imts, **shaped)


@cache
def published_table(stem: str) -> CoefficientTable:
    """A table in the folder ``coefficients``. Its lines that start with # cite its source."""
    text = (Path(__file__).parent / "coefficients" / f"{stem}.csv").read_text(encoding="utf-8")
    header, *rows = csv.reader(line for line in text.splitlines() if not line.startswith("#"))
    return CoefficientTable(
        imts=tuple(IntensityMeasure.parse(row[0]) for row in rows),
        columns=tuple(header[1:]),
        rows=tuple(tuple(map(float, row[1:])) for row in rows),
    )


@lru_cache(maxsize=1024)
def coefficients(
    stem: str, imts: tuple[IntensityMeasure, ...], rank: int, dtype: DTypeLike = float
) -> Coefficients:
    """`CoefficientTable.select` on a published table, remembered between calls."""
    return published_table(stem).select(imts, rank, dtype)


def inputs(*names: str) -> tuple[str, ...]:
    """The ``needs`` of a dataclass, where an annotation would make a field of them."""
    return names


class _FromTables:
    """The measures or periods that a model's tables share. They are read when first asked for."""

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, model: "PublishedModel | None", owner: "type[PublishedModel]") -> Any:
        declared = model or owner
        if not declared.table:
            return ()
        return _shared(declared.table, declared.narrower_table or declared.table)[self.name]


@cache
def _shared(stem: str, other_stem: str) -> dict[str, tuple[Any, ...]]:
    table, other = published_table(stem), published_table(other_stem)
    covered_s = (t for t in table.periods_s if other.periods_s[0] <= t <= other.periods_s[-1])
    return {
        "measures": tuple(kind for kind in table.measures if kind in other.measures),
        "periods_s": tuple(covered_s),
    }


@dataclass(frozen=True)
class PublishedModel(GroundMotionModel):
    """A model whose equations take all measures at once. ``table`` names its coefficients.

    A subclass that declares no ``name`` goes by the name of its class, which is OpenQuake's.
    """

    table = ""
    # A second table that the equations read, if it covers fewer measures or periods.
    narrower_table = ""
    measures = cast("tuple[str, ...]", _FromTables())
    periods_s = cast("tuple[float, ...]", _FromTables())
    # Rows beyond this repeat the last published one, with a divisor for ln of the median.
    longest_published_s = np.inf
    allows_float32 = True

    def __init_subclass__(cls) -> None:
        if "name" not in vars(cls):
            cls.name = cls.openquake_name = cls.__name__

    def require_measures(
        self, imts: Iterable[str | IntensityMeasure]
    ) -> tuple[IntensityMeasure, ...]:
        measures = super().require_measures(imts)
        if any(imt.period_s > self.longest_published_s for imt in measures):
            caution(MODEL_PERIODS_EXTRAPOLATED, model=self.name, longest_s=self.longest_published_s)
        return measures

    def _equations(self, c: Coefficients, s: Scenario) -> tuple[Floats, Floats]:
        """The natural logarithm of the median, and its standard deviation."""
        raise NotImplementedError

    def _pga_coefficients(self, s: Scenario) -> Coefficients:
        """The row for PGA, which drives nonlinear site response at every period."""
        return coefficients(self.table, (PGA,), s.magnitude.ndim, s.magnitude.dtype)

    def _evaluate_all(
        self, scenario: Scenario, imts: tuple[IntensityMeasure, ...]
    ) -> tuple[Floats, Floats]:
        rank, dtype = scenario.magnitude.ndim, scenario.magnitude.dtype
        return self._equations(coefficients(self.table, imts, rank, dtype), scenario)
