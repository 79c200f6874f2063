"""The stage "site-section-NAME": motions through a 2-D section."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hazard._cautions import Words, caution
from hazard._errors import InputError, located
from hazard._units import Floats
from hazard.ground import Section
from hazard.ground.section.grid import Meshing
from hazard.ground.section.response import (
    SurfacePoint,
    bands_for,
    column_analysis,
    scattered,
    strained,
)
from hazard.ground.section.stack import Medium, Stack
from hazard.ground.section.transfer import Band
from hazard.motion import Accelerogram
from hazard.motion.accelerogram import integrate
from hazard.site import Analysis
from hazard.site.methods import METHODS_PART, design_input
from hazard.site.shaking import ShakingPlan
from workflows.engine.stage import Stage
from workflows.engine.work import Work
from workflows.stages.site.inputs import Batch, Motions
from workflows.stages.site.terrain.cautions import (
    ABOVE_THE_MESH,
    DIRECTION_WORDS,
    RATIO_WORDS,
    SECTION_AMPLIFIES,
    SECTION_STRAINED,
    SECTION_UNSETTLED,
)
from workflows.stages.site.terrain.surface import (
    PointJob,
    Shaken,
    SurfaceCase,
    largest_ratios,
    write_point,
)
from workflows.storage.label import labelled
from workflows.storage.parts import Arrays, Part
from workflows.storage.regions import Region

_RECORDS_STRAINING = 5  # at even ranks of PGV: their median strain is nearly that of all
_LEAST_SOLVED = 0.8  # of the PGA, at half of the points

Record = tuple[Part, int, int]
"""A batch that enters the section, and a member and a direction in it."""


@dataclass(frozen=True, kw_only=True)
class SectionStage(Stage):
    """For each ensemble: the columns' strain, then the bands, then the surface."""

    label: str
    ground: Section
    chainage_m: Floats  # of the columns
    motions: Motions
    shaking: ShakingPlan
    max_frequency_hz: float
    meshing: Meshing

    section = "site"

    @property
    def name(self) -> str:
        return f"site-section-{self.label}"

    @property
    def needs(self) -> tuple[str, ...]:
        return self.motions.stages

    def table(self, kind: str) -> str:
        """The name of its table of "spectra", "ratios", "columns" or "beds"."""
        return f"section_{kind}_{self.label}"

    def size(self) -> str:
        length_m = np.ptp(self.chainage_m)
        return f"{length_m:.0f} m, to {self.max_frequency_hz:g} Hz x {self.motions.size}"

    def run(self, work: Work) -> None:
        jobs, columns = [], []
        for label, batches in self.motions.batches(work, levels=1).items():
            entering = work.map(enter, batches, self.shaking)
            with located(f"section {self.label}, motions {label}"):
                medium, strains = self._strained(work, entering)
                jobs += self._points(work, label, medium, list(zip(batches, entering, strict=True)))
            self._report_strain(label, strains)
            columns.append(labelled(strains.assign(motions=label), self.motions.simulated[label]))
        spectra = pd.concat(work.write(write_point, jobs), ignore_index=True)
        ratios = largest_ratios(spectra)
        work.write_table(self.table("spectra"), spectra)
        work.write_table(self.table("ratios"), ratios)
        work.write_table(self.table("columns"), pd.concat(columns))
        work.write_table(self.table("beds"), self._beds())
        self._report_spectra(spectra, ratios)

    def _strained(self, work: Work, entering: Sequence[Part]) -> tuple[Medium, pd.DataFrame]:
        peaks = work.joined(work.map(peak_velocities, enumerate(entering)))
        ranked = np.argsort(peaks["velocity"], kind="stable")
        count = min(_RECORDS_STRAINING, len(ranked))
        chosen = peaks["place"][
            ranked[((np.arange(count) + 0.5) * len(ranked) / count).astype(int)]
        ]
        records = [
            (entering[batch], member, direction) for batch, member, direction in chosen.tolist()
        ]
        analysis = column_analysis(self.shaking.analysis)
        parts = work.map(strain, self.chainage_m.tolist(), self.ground, analysis, records)
        found: list[Any] = [part.load() for part in parts]
        stacks = tuple(Stack(**{f.name: each[f.name][()] for f in fields(Stack)}) for each in found)
        table = pd.DataFrame(
            {
                "chainage_m": self.chainage_m,
                "elevation_m": self.ground.tops_at(self.chainage_m)[0],
                "water_depth_m": self.ground.water_depth_at(self.chainage_m),
                "soil_depth_m": [stack.depth_m for stack in stacks],
                "strained_period_s": [4 * stack.crossing_s.sum() for stack in stacks],
                "peak_strain": [float(each["peak_strain"]) for each in found],
                "runs_unsettled": [int(each["unsettled"]) for each in found],
            }
        )
        return Medium(self.ground, self.chainage_m, stacks), table

    def _points(
        self, work: Work, label: str, medium: Medium, entering: Sequence[tuple[Batch, Part]]
    ) -> list[PointJob]:
        bands = bands_for(medium, self.max_frequency_hz)
        with located("once the soil has softened"):
            bands[-1].grid(medium, self.meshing)
        longest_first = work.map(solve, bands[::-1], medium, self.meshing)
        case = SurfaceCase(
            motions=label,
            shaken=Shaken.grouped(f"sections/{self.label}/{label}", entering),
            periods_s=self.shaking.periods_s,
            damping=self.shaking.damping,
            simulated=self.motions.simulated[label],
        )
        added = work.joined(longest_first[::-1])["scattered"]
        return [
            PointJob(
                case,
                region,
                SurfacePoint(
                    section=self.ground,
                    chainage_m=float(self.chainage_m[region.start]),
                    stack=medium.stacks[region.start],
                    bands=bands,
                    scattered=added[:, region.start],
                    max_frequency_hz=self.max_frequency_hz,
                    travel_time_s=medium.travel_time_s,
                ),
            )
            for region in Region.covering("chainage_m", len(self.chainage_m), 1)
        ]

    def _beds(self) -> pd.DataFrame:
        ground = self.ground
        tops_m = ground.tops_at(ground.chainage_m)
        soils = [*(bed.sightings[0].layer for bed in ground.beds), ground.half_space]
        return pd.concat(
            pd.DataFrame(
                {
                    "bed": number,
                    "material": soil.material,
                    "chainage_m": ground.chainage_m,
                    "elevation_m": top_m,
                }
            )
            for number, (soil, top_m) in enumerate(zip(soils, tops_m, strict=True), start=1)
        )

    def _report_strain(self, label: str, columns: pd.DataFrame) -> None:
        limit = column_analysis(self.shaking.analysis).strain_limit
        if len(beyond := columns[columns["peak_strain"] > limit]):
            caution(
                SECTION_STRAINED,
                section=self.label,
                motions=label,
                strain_pct=100 * beyond["peak_strain"].max(),
                limit_pct=100 * limit,
                start_m=beyond["chainage_m"].min(),
                end_m=beyond["chainage_m"].max(),
            )
        if count := int(np.count_nonzero(columns["runs_unsettled"])):
            caution(SECTION_UNSETTLED, section=self.label, motions=label, count=count)

    def _report_spectra(self, spectra: pd.DataFrame, ratios: pd.DataFrame) -> None:
        above = ratios[ratios["ratio_to_1d"] > METHODS_PART].sort_values("ratio_to_1d")[::-1]
        phrases = [
            RATIO_WORDS.filled(
                ratio=row.ratio_to_1d,
                direction=DIRECTION_WORDS[row.direction],
                chainage_m=row.chainage_m,
                period_s=row.period_s,
            )
            for row in above.drop_duplicates("direction").itertuples()
        ]
        if phrases:
            caution(SECTION_AMPLIFIES, section=self.label, ratios=Words.joined(", ", phrases))
        horizontal = spectra[spectra["direction"] != "vertical"]
        shortest = horizontal[horizontal["period_s"] == horizontal["period_s"].min()]
        if (share := shortest.groupby("motions")["solved_share"].median().min()) < _LEAST_SOLVED:
            caution(ABOVE_THE_MESH, section=self.label, hz=self.max_frequency_hz, share=share)


def enter(batch: Batch, shaking: ShakingPlan) -> dict[str, NDArray]:
    """The outcrop motions [member, direction, time]. One horizontal serves both directions."""
    loaded = batch.load()
    sets = design_input(loaded.sets, shaking)
    if (loaded.sets.acceleration_g.any(axis=-1) & ~sets.acceleration_g.any(axis=-1)).any():
        raise InputError(
            f"some of the motions {batch.motions} cannot be deconvolved to the rock, and a section "
            "needs all of them; see site_runs, and leave those out"
        )
    outcrop_g = np.zeros((len(loaded.records), 3, sets.acceleration_g.shape[-1]), np.float32)
    if (horizontals := np.flatnonzero(~sets.vertical)).size:
        outcrop_g[:, :2] = sets.acceleration_g[:, np.resize(horizontals, 2)]
    if sets.vertical.any():
        outcrop_g[:, 2] = sets.acceleration_g[:, sets.vertical.argmax()]
    return {
        "outcrop_g": outcrop_g,
        "dt_s": np.array(sets.dt_s),
        "records": np.array(loaded.records),
    }


def peak_velocities(job: tuple[int, Part[Arrays]]) -> dict[str, NDArray]:
    """Of each horizontal of a batch, with its batch, member and direction."""
    arrays = job[1].load()
    peaks = np.abs(integrate(arrays["outcrop_g"][:, :2], float(arrays["dt_s"]))).max(axis=-1)
    return {"velocity": peaks[peaks > 0], "place": np.insert(np.argwhere(peaks), 0, job[0], axis=1)}


def strain(
    chainage_m: float, section: Section, analysis: Analysis, records: Sequence[Record]
) -> dict[str, NDArray]:
    """The fields of one column's stack, and how far it is strained."""
    motions = []
    for part, member, direction in records:
        arrays = part.load()
        motions.append(Accelerogram(arrays["outcrop_g"][member, direction], float(arrays["dt_s"])))
    found = strained(section, chainage_m, analysis, motions)
    values = vars(found.stack) | {"peak_strain": found.peak_strain, "unsettled": found.unsettled}
    return {name: np.asarray(value) for name, value in values.items()}


def solve(band: Band, medium: Medium, meshing: Meshing) -> dict[str, NDArray]:
    """What is scattered in one band, as a row of all bands."""
    return {"scattered": scattered(band, medium, meshing)[None].astype(np.complex64)}
