"""The stage that makes one ensemble, by any method."""

from collections.abc import Iterator, Sequence, Sized
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from hazard._units import Floats
from hazard.formats.accelerograms import encode_record
from hazard.motion import Accelerogram, pseudo_acceleration
from hazard.motion._measures import summary
from hazard.motion._spectra import USUAL_PERIODS_S, spectrum_levels
from workflows.stages._motions._method import Members, MotionMethod, Request
from workflows.stages._stage import Stage
from workflows.stages._targets import controlling_scenario, stored_target
from workflows.stages._work import Work
from workflows.storage._parts import Part
from workflows.storage._results import Results
from workflows.study._motions import MotionsSettings

if TYPE_CHECKING:
    import xarray as xr

    from workflows.report._content import Language, Section

_MEMBERS_A_TASK = 5
_TASKS_A_BLOCK = 5


@dataclass(frozen=True)
class EnsembleStage(Stage):
    """Writes the dataset motions/NAME, the tables members_NAME and spectra_NAME, and AT2 files."""

    label: str
    settings: MotionsSettings  # only the keys that all methods share
    method: MotionMethod
    seed: int
    at2_folder: str

    @classmethod
    def of(
        cls, label: str, settings: MotionsSettings, method: MotionMethod, seed: int
    ) -> "EnsembleStage":
        """The stage of a section [motions.NAME]."""
        shared = {key: getattr(settings, key) for key in MotionsSettings.model_fields}
        return cls(label, MotionsSettings(**shared), method, seed, f"motions/{label}")

    @property
    def name(self) -> str:
        return f"motions-{self.label}"

    @property
    def needs(self) -> tuple[str, ...]:
        target = self.settings.target
        return (*([f"target-{target}"] if target else []), *self.method.needs)

    def size(self) -> str:
        return f"{self.method.count(self.settings.members)} sets ({self.settings.method})"

    def run(self, work: Work) -> None:
        request = self._request(work.results)
        members = self.method.prepare(work, request)
        count = len(members) if isinstance(members, Sized) else request.members
        jobs = [
            range(count)[first : first + _MEMBERS_A_TASK]
            for first in range(0, count, _MEMBERS_A_TASK)
        ]
        # A member does not depend on how many are asked for, so a larger ensemble reuses it.
        parts = work.map(_make, jobs, members, replace(request, members=0))
        small = [
            {name: array for name, array in part.load().items() if name != "acceleration_g"}
            for part in parts
        ]
        measured = {name: np.concatenate([each[name] for each in small]) for name in small[0]}
        blocks = self._blocks(work, parts, request, count, int(measured["npts"].max()))
        work.write_dataset(f"motions/{self.label}", blocks, along="member")
        work.write_table(f"spectra_{self.label}", self._spectra(measured.pop("psa_g"), request))
        rows = pd.MultiIndex.from_product(
            [range(1, count + 1), self.method.components], names=["member", "component"]
        )
        table = pd.DataFrame({name: values.ravel() for name, values in measured.items()}, rows)
        work.write_table(f"members_{self.label}", table.reset_index())

    def report(self, results: Results, say: "Language") -> "Section":
        from workflows.report.sections._motions import section

        return section(self, results, say)

    def _request(self, results: Results) -> Request:
        settings, target, magnitude, distance_km = self.settings, None, np.nan, np.nan
        if settings.target:
            target = stored_target(results, settings.target)
            magnitude, distance_km = controlling_scenario(
                results, settings.target, settings.scenario_period_s
            )
        return Request(
            self.label,
            self.method.count(settings.members),
            magnitude if settings.magnitude is None else settings.magnitude,
            distance_km if settings.distance_km is None else settings.distance_km,
            target,
            settings.dt_s,
            self.seed,
        )

    def _blocks(
        self, work: Work, parts: Sequence[Part], request: Request, count: int, length: int
    ) -> Iterator["xr.Dataset"]:
        """The dataset, some members at a time. Their AT2 files are written on the way."""
        import xarray as xr

        scenario = {"magnitude": request.magnitude, "distance_km": request.distance_km}
        attributes = {
            "method": self.settings.method,
            "simulated": int(self.method.simulated),
            "target": self.settings.target or "",
            "dt_s": request.dt_s,
            "damping": _damping(request),
            **{name: float(value) for name, value in scenario.items() if np.isfinite(value)},
        }
        for first in range(0, len(parts), _TASKS_A_BLOCK):
            loaded = [part.load() for part in parts[first : first + _TASKS_A_BLOCK]]
            samples = _padded([row for each in loaded for row in each["acceleration_g"]], length)
            psa_g, npts = (np.concatenate([e[name] for e in loaded]) for name in ("psa_g", "npts"))
            numbers = first * _MEMBERS_A_TASK + 1 + np.arange(len(samples))
            if self.settings.at2:
                for number, rows, sizes in zip(numbers, samples, npts, strict=True):
                    self._write_at2(work, str(number).zfill(len(str(count))), rows[:, : sizes[0]])
            yield xr.Dataset(
                {
                    "acceleration_g": (("member", "component", "time"), samples, {"units": "g"}),
                    "psa_g": (("member", "component", "period"), psa_g, {"units": "g"}),
                },
                {
                    "member": numbers,
                    "component": list(self.method.components),
                    "time": ("time", np.arange(length) * request.dt_s, {"units": "s"}),
                    "period": ("period", np.array(USUAL_PERIODS_S), {"units": "s"}),
                },
                attributes,
            )

    def _write_at2(self, work: Work, number: str, rows: Floats) -> None:
        origin = f"{'simulated' if self.method.simulated else 'recorded'} ({self.settings.method})"
        for component, row in zip(self.method.components, rows, strict=True):
            name = f"{self.label} set {number}"
            record = Accelerogram(row, self.settings.dt_s, name, component, (origin,))
            path = f"{self.at2_folder}/{number.zfill(3)}_{component}.AT2"
            work.write_file(path, encode_record(record))

    def _spectra(self, psa_g: Floats, request: Request) -> pd.DataFrame:
        vertical = np.array(self.method.components) == "v"
        tables = []
        for direction, rows in (("horizontal", ~vertical), ("vertical", vertical)):
            if rows.any():
                spectra = psa_g[:, rows].reshape(-1, len(USUAL_PERIODS_S)).astype(float)
                median_g, upper_g = spectrum_levels(spectra)
                target = request.target and getattr(request.target, direction)
                columns = {
                    "direction": direction,
                    "period_s": USUAL_PERIODS_S,
                    "mean_psa_g": spectra.mean(axis=0),
                    "psa_50_g": median_g,
                    "psa_84_g": upper_g,
                    "target_psa_g": target.within(USUAL_PERIODS_S) if target else np.nan,
                }
                tables.append(pd.DataFrame(columns))
        return pd.concat(tables, ignore_index=True)


def _make(indices: range, members: Members, request: Request) -> dict[str, Any]:
    made = [members.member(index, request.stream(index)) for index in indices]
    samples = _padded(made, max(rows.shape[1] for rows in made))
    psa_g = pseudo_acceleration(samples, request.dt_s, USUAL_PERIODS_S, _damping(request))
    summaries = [[summary(Accelerogram(row, request.dt_s)) for row in rows] for rows in made]
    return {
        "acceleration_g": samples,
        "psa_g": psa_g.astype(np.float32),
        "npts": np.array([[row.size for row in rows] for rows in made]),
        **{
            name: np.array([[s[name] for s in row] for row in summaries])
            for name in summaries[0][0]
        },
    }


def _damping(request: Request) -> float:
    return float(request.target.horizontal.damping) if request.target else 0.05


def _padded(members: Sequence[Floats], length: int) -> Floats:
    samples = np.zeros((len(members), len(members[0]), length), dtype=np.float32)
    for place, rows in zip(samples, members, strict=True):
        place[:, : rows.shape[1]] = rows
    return samples
