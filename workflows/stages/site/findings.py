"""The task that writes the tables of one profile under one family of motions."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hazard._units import Booleans, Floats
from workflows.stages.site.design import DESIGN, DESIGN_SPECTRA, Design, EnsembleDesign
from workflows.stages.site.microzonation import Zoning, design_intensity, reference_pga_g
from workflows.stages.site.tables import Case
from workflows.storage.label import labelled
from workflows.storage.shares import ShareWriter


@dataclass(frozen=True, kw_only=True)
class Findings:
    """What the warnings and the map, which speak of all profiles at once, need of one design."""

    profile: str
    family: str
    runs: pd.DataFrame
    compared_runs: pd.DataFrame
    stresses: pd.DataFrame
    layer_ratios: Floats  # [ensemble, 2, layer]
    summary: pd.DataFrame
    spectra: pd.DataFrame
    peaks: pd.DataFrame
    intensity: dict[str, object]
    reference_pga_g: float
    kept: dict[str, Booleans]  # by ensemble: which members have a motion at each depth


def write_design(
    writer: ShareWriter, job: tuple[tuple[Case, ...], Mapping], zoning: Zoning
) -> Findings:
    """The job is the cases of a design, and their profile's row of the table site_profiles."""
    cases, profile = job
    design = Design([EnsembleDesign(case) for case in cases])
    stresses, spectra = pd.concat(case.stresses() for case in cases), design.spectra()
    for case in cases:
        writer.append_rows("site_runs", labelled(case.runs, case.simulated))
        writer.append_rows("site_statistics", case.statistics())
        writer.append_rows("site_strains", case.strains())
        writer.append_rows("surface_measures", case.measures())
        writer.append_rows("surface_fourier_spectra", case.fourier_spectra())
    writer.append_rows("site_stresses", stresses)
    writer.append_rows(DESIGN, design.summary)
    writer.append_rows(DESIGN_SPECTRA, spectra)
    return Findings(
        profile=design.case.profile.name,
        family=design.case.family,
        runs=pd.concat(case.runs for case in cases),
        compared_runs=pd.concat(each.compared_runs for each in design.ensembles),
        stresses=stresses,
        layer_ratios=np.array([case.layer_ratios() for case in cases]),
        summary=design.summary,
        spectra=spectra,
        peaks=pd.concat(case.peaks().assign(family=case.family) for case in cases),
        intensity=design_intensity(profile, zoning, design),
        reference_pga_g=reference_pga_g(design),
        kept={case.motions: case.arrays["kept"] for case in cases},
    )
