"""Design values at the surface: the envelope over methods, and over a family's ensembles."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from hazard._cautions import caution
from hazard._units import Floats
from hazard.site.analysis import Method
from hazard.site.assumptions import assumed_properties
from hazard.site.methods import METHODS, METHODS_PART, DesignValue, design_value
from hazard.site.shaking import PEAKS
from hazard.site.statistics import mean
from hazard.site.strength import AT_STRENGTH
from hazard.site.surface import Amplitudes
from workflows.stages.site.cautions import (
    COMPARISON_FAILED,
    DESIGN_ABOVE_MOTIONS,
    NO_DESIGN_VALUE,
    UNLIKE_RECORDS,
)
from workflows.stages.site.failures import FAILED
from workflows.stages.site.inputs import RecordFile
from workflows.stages.site.reasons import METHOD_NAMES, WITHHELD, design_status, reason
from workflows.stages.site.tables import Case
from workflows.storage.label import labelled
from workflows.study.phrases import likewise, listed

DESIGN, DESIGN_SPECTRA = "site_design", "site_design_spectra"

_UNLIKE_PEAKS = 4.0  # two degrees of intensity


@dataclass(frozen=True)
class EnsembleDesign:
    """One profile under one ensemble at the first level, by each method."""

    case: Case

    @cached_property
    def compared_runs(self) -> pd.DataFrame:
        """A row for each run by the other methods."""
        return self.case.rows("compared_runs", by=["method"])

    @cached_property
    def runs(self) -> pd.DataFrame:
        """The runs of all methods at the first level."""
        own, shaking = self.case.runs, self.case.shaking
        first = own[own["level"] == shaking.levels[0]].assign(method=shaking.analysis.method)
        return pd.concat([first, self.compared_runs])

    @cached_property
    def value(self) -> DesignValue:
        """Of the horizontals' `Amplitudes`."""
        own, totals = self.case.shaking.analysis.method, self.case.totals
        sums: dict[Method, Floats] = {own: totals["compared"][:, 0]}
        sums |= {name: totals[name] for name in METHODS if name in totals}
        own_runs = self.runs[self.runs["method"] == own]
        return design_value(
            own,
            mean(totals["amplitudes"][:, 0]),
            {method: mean(terms) for method, terms in sums.items()},
            in_range=not (own_runs["status"] == "large_strain").any(),
        )

    @cached_property
    def answered_by(self) -> dict[str, str]:
        """For each method, itself; or its usual stand-in, if half of its runs or more failed."""
        answered = {}
        # Verticals are linear in every method, and have no strain.
        is_horizontal = self.runs["status"].isin(FAILED) | self.runs["peak_strain"].notna()
        for method, runs in self.runs[is_horizontal].groupby("method"):
            failed = runs.loc[runs["status"].isin(FAILED), "stand_in"]
            answered[str(method)] = failed.mode()[0] if 2 * len(failed) >= len(runs) else method
        return answered

    @property
    def answers(self) -> dict[Method, Floats]:
        """The means of the methods that answered for themselves."""
        by_method = self.value.by_method
        return {n: mean for n, mean in by_method.items() if self.answered_by.get(n, n) == n}

    @property
    def reference(self) -> Amplitudes:
        """The mean of the horizontals that enter the soil."""
        return Amplitudes(mean(self.case.totals["input_amplitudes"][:, 0]))


@dataclass(frozen=True)
class Design:
    """One profile under all ensembles of a family. They are enveloped, and never pooled."""

    ensembles: Sequence[EnsembleDesign]

    @property
    def case(self) -> Case:
        """That of the first ensemble, which has the keys that all share."""
        return self.ensembles[0].case

    @cached_property
    def runs(self) -> pd.DataFrame:
        """The runs of the enveloped methods."""
        return pd.concat(
            each.runs[each.runs["method"].isin(each.value.enveloped)] for each in self.ensembles
        )

    @cached_property
    def runs_left_out(self) -> int:
        """The failed runs that nothing stands in for. One is enough to withhold the value."""
        return int((self.runs["status"].isin(FAILED) & (self.runs["stand_in"] == "")).sum())

    @cached_property
    def amplitudes(self) -> Amplitudes:
        """The design values of the horizontal."""
        return self._envelope([each.value.values for each in self.ensembles])

    @cached_property
    def summary(self) -> pd.DataFrame:
        """The row of the peaks, with the status and the reason."""
        by_method = self._by_method()
        answers = np.array([[each.peaks[0], *each.psa_g] for each in by_method.values()])
        enveloped = [name for name in METHODS if name in set(self.runs["method"])]
        best_runs = self.runs[self.runs["method"] == enveloped[0]]
        spread = np.fmax.reduce(np.fmax.reduce(answers) / np.fmin.reduce(answers))
        assumptions = assumed_properties(self.case.profile, self.case.shaking.analysis.soil_model)
        has_compared = np.isfinite(answers[:, 0]).sum() > 1
        ratios = {name: self._stress_ratios(name) for name in enveloped}
        row = {
            **{f"{name}_pga_g": each.peaks[0] for name, each in by_method.items()},
            **dict(zip((f"design_{name}" for name in PEAKS), self.amplitudes.peaks, strict=True)),
            **dict(
                zip((f"vertical_{name}" for name in PEAKS), self._vertical().peaks, strict=True)
            ),
            "enveloped": "+".join(enveloped),
            "spread": spread if has_compared else np.nan,
            "peak_strain": best_runs["peak_strain"].max(),
            "stress_ratio": best_runs["stress_ratio"].max(),
            "assumed": " ".join(dict.fromkeys(each.name for each in assumptions)),
            "runs_failed": int(self.runs["status"].isin(FAILED).sum()),
            "runs_left_out": self.runs_left_out,
            "methods_failed": "+".join(filter(self._has_failed, METHODS)),
            "capped_by_strength": "+".join(n for n in ratios if ratios[n][0] >= AT_STRENGTH),
            "beyond_strength": "+".join(n for n in ratios if ratios[n][1] > 1),
            "input_at_surface": self.case.shaking.analysis.input_depth_m == 0,
        }
        row["status"] = design_status(row, set(best_runs["status"]))
        return self._table(pd.DataFrame([row | {"reason": reason(row).english}]))

    def spectra(self) -> pd.DataFrame:
        """Each method's spectrum, their envelope, and what governs it at each period."""
        candidates = [
            (
                each.answered_by.get(method, method),
                each.case.motions,
                Amplitudes(each.value.by_method[method]).psa_g,
            )
            for each in self.ensembles
            for method in each.value.enveloped
        ]
        methods, ensembles, spectra_g = zip(*candidates, strict=True)
        governing = np.nan_to_num(spectra_g).argmax(axis=0)
        has_value = np.isfinite(self.amplitudes.psa_g)
        columns = {
            "period_s": np.array(self.case.shaking.periods_s, float),
            "input_psa_g": np.max([each.reference.psa_g for each in self.ensembles], axis=0),
            **{f"{name}_psa_g": each.psa_g for name, each in self._by_method().items()},
            "design_psa_g": self.amplitudes.psa_g,
            "method": np.where(has_value, np.take(methods, governing), ""),
            "ensemble": np.where(has_value, np.take(ensembles, governing), ""),
            "vertical_psa_g": self._vertical().psa_g,
            "status": self.summary["status"].item(),
        }
        return self._table(pd.DataFrame(columns))

    def _by_method(self) -> dict[Method, Amplitudes]:
        unknown = np.full_like(self.amplitudes.values, np.nan)
        return {
            name: Amplitudes(
                np.max([each.answers.get(name, unknown) for each in self.ensembles], axis=0)
            )
            for name in reversed(METHODS)
        }

    def _has_failed(self, method: str) -> bool:
        return any(each.answered_by.get(method, method) != method for each in self.ensembles)

    def _stress_ratios(self, method: str) -> Floats:
        """The largest where the strength bounds the stress, and where it does not."""
        if self._has_failed(method):
            return np.zeros(2)
        cases = [each.case for each in self.ensembles if method in each.value.enveloped]
        return np.max([case.method_ratios(method) for case in cases], axis=0)

    def _vertical(self) -> Amplitudes:
        return self._envelope(
            [mean(each.case.totals["amplitudes"][:, 1]) for each in self.ensembles]
        )

    def _envelope(self, values: Sequence[Floats]) -> Amplitudes:
        largest = np.fmax.reduce(values)
        return Amplitudes(np.full_like(largest, np.nan) if self.runs_left_out else largest)

    def _table(self, columns: pd.DataFrame) -> pd.DataFrame:
        case = self.case
        keys = {
            "profile": case.profile.name,
            "motions": case.family,
            "level": float(case.shaking.levels[0]),
        }
        table = pd.DataFrame(keys, index=columns.index).join(columns)
        return labelled(table, any(each.case.simulated for each in self.ensembles))


def report_doubts(summary: pd.DataFrame, spectra: pd.DataFrame, own: Method) -> None:
    """Warn of design values that are withheld, or that the stored motions fall short of."""
    if len(withheld := summary[summary["status"] == WITHHELD]):
        caution(NO_DESIGN_VALUE, profiles=listed(withheld["profile"].unique().tolist()))
    excess = spectra.assign(ratio=spectra["design_psa_g"] / spectra[f"{own}_psa_g"])
    above = excess[excess["ratio"] > METHODS_PART].sort_values("ratio", ascending=False)
    if len(above):
        worst = above.iloc[0]
        caution(
            DESIGN_ABOVE_MOTIONS,
            profile=worst["profile"],
            ratio=worst["ratio"],
            period_s=worst["period_s"],
            method=METHOD_NAMES[own],
            others=likewise(above["profile"].unique().tolist()[1:]),
        )


def report_unlike_records(files: Sequence[RecordFile]) -> None:
    """Remark on unscaled files of very different strength, whose mean stands for none of them."""
    peaks_g = [max(record.pga_g for record in file.components) for file in files]
    if files and max(peaks_g) > _UNLIKE_PEAKS * min(peaks_g):
        caution(UNLIKE_RECORDS, low_g=min(peaks_g), high_g=max(peaks_g))


def report_comparison(runs: pd.DataFrame) -> None:
    """Warn of the other methods' runs that failed."""
    if len(failed := runs[runs["status"].isin(FAILED)]):
        profiles = listed(failed["profile"].unique().tolist())
        caution(COMPARISON_FAILED, count=len(failed), total=len(runs), profiles=profiles)
