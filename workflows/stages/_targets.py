"""The stages of [targets.NAME]: one design spectrum each, with the earthquakes behind it."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from hazard import design
from hazard._cautions import caution, collected_cautions
from hazard._errors import InputError, Problems, suggestion
from hazard.design import DesignSpectra, TargetSpectrum
from hazard.design._codes import earthquake_at
from hazard.formats.targets import read_target
from workflows.stages._psha._curves import HazardStage
from workflows.stages._stage import Stage
from workflows.stages._work import Work
from workflows.storage._results import Results
from workflows.study import _targets as kinds
from workflows.study._settings import Name
from workflows.study._study import Study

if TYPE_CHECKING:
    from workflows.report._content import Language, Section

_SCENARIO_COLUMNS = ["period_s", "magnitude", "distance_km", "share"]


def plan(study: Study) -> list[Stage]:
    stages: list[Stage] = []
    with Problems() as problems:
        for label, settings in target_settings(study).items():
            with problems.caught(study.place(("targets", label))):
                _check_links(study, label)
                stage = target_stage(label, settings, Path(study.location).parent)
                stages.append(replace(stage, disaggregated=_is_disaggregated(study, settings)))
    return stages


def target_settings(study: Study) -> dict[str, kinds.TargetSettings]:
    """The study's targets by name."""
    return study.settings("targets", dict[Name, kinds.AnyTarget])


def lineage(study: Study, label: str) -> list[kinds.TargetSettings]:
    """A target's settings, then those of the targets that it is scaled from."""
    targets, labels = target_settings(study), [label]
    while True:
        if labels[-1] not in targets:
            fix = suggestion(labels[-1], targets) if targets else f"add [targets.{labels[-1]}]"
            raise InputError(f"no target {labels[-1]!r}; {fix}")
        last = targets[labels[-1]]
        if not isinstance(last, kinds.Scaled):
            return [targets[name] for name in labels]
        if last.of in labels:
            raise InputError(f"the target {last.of!r} is scaled from itself; name another")
        labels.append(last.of)


def gives_scenario(study: Study, label: str) -> set[str]:
    """Which of magnitude and distance_km a target settles for the motions made to it."""
    keys, sources = {"magnitude", "distance_km"}, lineage(study, label)
    if _is_disaggregated(study, sources[-1]):
        return keys
    return {key for key in keys for source in sources if getattr(source, key) is not None}


def _is_disaggregated(study: Study, settings: kinds.TargetSettings) -> bool:
    hazard = study.content.get("psha")
    asked = isinstance(hazard, dict) and "disaggregation" in hazard
    return asked and isinstance(settings, kinds.UniformHazard)


def _check_links(study: Study, label: str) -> None:
    settings = lineage(study, label)[0]
    if not isinstance(settings, kinds.UniformHazard):
        return
    if not study.has("psha"):
        raise InputError("a uniform hazard spectrum needs [psha]; add it")
    try:
        hazard, *_ = study.stages_of("psha")
    except InputError:  # it is reported under its own keys
        return
    assert isinstance(hazard, HazardStage)
    hazard.require_spectrum(settings.site, settings.return_period_yr)


def target_stage(label: str, settings: kinds.TargetSettings, folder: Path) -> "TargetStage":
    """Read or compute whatever does not wait for another stage."""
    with collected_cautions() as cautions:
        if isinstance(settings, kinds.UserTable):
            given = read_target(settings.file, settings.damping)
        else:
            horizontal = _by_formula(settings, folder)
            given = horizontal and design.with_vertical(horizontal)  # type: ignore[assignment]
    keys = settings.model_dump(exclude={"file"})
    return TargetStage(label, settings, keys, given, tuple(cautions))


def _by_formula(settings: kinds.TargetSettings, folder: Path) -> TargetSpectrum | None:
    match settings:
        case kinds.Standard():
            return design.standard_spectrum(settings.intensity, settings.damping)
        case kinds.Eurocode():
            return design.eurocode_spectrum(
                settings.pga_g, settings.ground, settings.spectrum_type, settings.damping
            )
        case kinds.Sp14():
            return design.sp14_spectrum(settings.pga_g, settings.soil_category)
        case kinds.Express():
            return design.express_spectrum(
                intensity=settings.intensity,
                safety=design.safety_factor(
                    settings.probability, settings.service_life_yr, settings.recurrence_yr
                ),
                magnitude=settings.magnitude,
                epicentral_km=settings.distance_km,
                thickness_m=settings.thickness_m,
                vs_m_s=settings.vs_m_s,
                damping=settings.damping,
                epsilon=settings.epsilon,
            )
        case kinds.Earthquake():
            from hazard.gmm import load_model

            scenario = earthquake_at(
                settings.magnitude,
                settings.distance_km,
                settings.depth_km,
                settings.rake_deg,
                settings.vs30_m_s,
            )
            model = load_model(settings.model, folder)
            return design.scenario_spectrum(model, scenario, settings.epsilon)
    return None


@dataclass(frozen=True)
class TargetStage(Stage):
    """Writes the tables target_NAME and scenarios_NAME."""

    label: str
    settings: kinds.TargetSettings = field(compare=False)
    keys: dict[str, object]  # the settings but for a file, which counts through `given`
    given: DesignSpectra | None
    cautions: tuple[str, ...]
    disaggregated: bool = False

    @property
    def name(self) -> str:
        return f"target-{self.label}"

    @property
    def needs(self) -> tuple[str, ...]:
        if isinstance(self.settings, kinds.Scaled):
            return (f"target-{self.settings.of}",)
        if isinstance(self.settings, kinds.UniformHazard):
            return ("psha", "disaggregation") if self.disaggregated else ("psha",)
        return ()

    def size(self) -> str:
        return f"one spectrum ({self.settings.kind})"

    def run(self, work: Work) -> None:
        for message in self.cautions:
            caution(message)
        spectra, scenarios = self._source(work.results)
        horizontal, vertical = (
            (each.widened() if self.settings.widen else each).scaled(self.settings.scale)
            for each in (spectra.horizontal, spectra.vertical)
        )
        if self.settings.vertical is not None:
            vertical = design.with_vertical(horizontal, self.settings.vertical).vertical
        periods_s = np.append(0, horizontal.periods_s)
        columns = {"psa_g": horizontal.at(periods_s), "vertical_psa_g": vertical.at(periods_s)}
        table = pd.DataFrame({"period_s": periods_s, **columns, "damping": horizontal.damping})
        work.write_table(f"target_{self.label}", table)
        work.write_table(f"scenarios_{self.label}", self._with_own_scenario(scenarios))

    def report(self, results: Results, say: "Language") -> "Section":
        from workflows.report.sections._targets import section

        return section(self, results, say)

    def _source(self, results: Results) -> tuple[DesignSpectra, pd.DataFrame]:
        scenarios = pd.DataFrame(columns=_SCENARIO_COLUMNS, dtype=float)
        if isinstance(self.settings, kinds.Scaled):
            other = self.settings.of
            return stored_target(results, other), results.table(f"scenarios_{other}")
        if self.given:
            return self.given, scenarios
        spectrum = self._chosen(results.table("uniform_hazard_spectra")).sort_values("period_s")
        if self.disaggregated:
            scenarios = self._chosen(results.table("controlling_scenarios"))
            scenarios = scenarios[_SCENARIO_COLUMNS].dropna(subset="period_s")
        return design.with_vertical(_hazard_spectrum(spectrum)), scenarios

    def _chosen(self, table: pd.DataFrame) -> pd.DataFrame:
        """The rows of a table of [psha] for this target's site and return period."""
        assert isinstance(self.settings, kinds.UniformHazard)
        rows = table[np.isclose(table["return_period_yr"], self.settings.return_period_yr)]
        return rows[rows["site"] == self.settings.site] if self.settings.site else rows

    def _with_own_scenario(self, scenarios: pd.DataFrame) -> pd.DataFrame:
        own = self.settings.model_dump(include={"magnitude", "distance_km"}, exclude_none=True)
        if own and (scenarios.empty or len(own) == 2):
            scenarios = pd.DataFrame(np.nan, index=[0], columns=_SCENARIO_COLUMNS)
        return scenarios.assign(**own)


def _hazard_spectrum(rows: pd.DataFrame) -> TargetSpectrum:
    periods_s, psa_g = rows["period_s"].to_numpy(), rows["psa_g"].to_numpy()
    if (rows["flag"] != "").any():
        raise InputError(
            f"the hazard curve at {periods_s[rows['flag'] != ''][0]:g} s does not reach the "
            "target's return period; widen the levels of [psha]"
        )
    if periods_s[0] > 0:
        caution(f"[psha] has no PGA, so the target takes it from {periods_s[0]:g} s")
    return TargetSpectrum(periods_s[periods_s > 0], psa_g[periods_s > 0], psa_g[0])


def surface_hazard_spectrum(results: Results, profile: str, years: float) -> TargetSpectrum:
    """The uniform hazard spectrum that [site.hazard] found at the surface of a profile."""
    table = results.table("surface_uniform_hazard_spectra")
    rows = table[(table["profile"] == profile) & np.isclose(table["return_period_yr"], years)]
    return _hazard_spectrum(rows.assign(flag=np.where(rows["psa_g"] > 0, "", "none")))


def stored_target(results: Results, label: str) -> DesignSpectra:
    """The spectra that a finished target stage wrote."""
    table = results.table(f"target_{label}")
    periods_s, damping = table["period_s"].to_numpy(), table["damping"].iloc[0]
    columns = (table[column].to_numpy() for column in ("psa_g", "vertical_psa_g"))
    return DesignSpectra(*(TargetSpectrum(periods_s[1:], g[1:], g[0], damping) for g in columns))


def controlling_scenario(results: Results, label: str, period_s: float) -> tuple[float, float]:
    """The magnitude and distance that contribute most near a period; NaN for what is unknown."""
    scenarios = results.table(f"scenarios_{label}")
    if scenarios.empty:
        return np.nan, np.nan
    away = np.abs(np.log((scenarios["period_s"] + 0.01) / (period_s + 0.01)))
    best = scenarios.assign(away=away).sort_values(["away", "share"], ascending=[True, False])
    return float(best["magnitude"].iloc[0]), float(best["distance_km"].iloc[0])
