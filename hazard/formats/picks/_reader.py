"""Picks from a file or a folder, in whichever format they come."""

from pathlib import Path

import pandas as pd

from hazard._cautions import caution
from hazard._errors import InputError, Problems
from hazard.formats.catalogues.xml import is_xml, text_unless_workbook
from hazard.formats.picks._cautions import LATER_PHASES_UNUSED
from hazard.formats.picks._hypo71 import is_hypo71, read_hypo71
from hazard.formats.picks._hypodd import is_hypodd, read_hypodd
from hazard.formats.picks._isf import is_isf, read_isf
from hazard.formats.picks._nonlinloc import is_nonlinloc, read_nonlinloc
from hazard.formats.picks._nordic import is_nordic, read_nordic
from hazard.formats.picks._quakeml import read_quakeml_picks
from hazard.formats.picks._reading import Reading, first_arrival_phase
from hazard.formats.picks._table import read_pick_table


def read_picks(path: str | Path) -> pd.DataFrame:
    """Read a table, QuakeML, or Nordic, HYPO71, NonLinLoc, HypoDD or ISF files; or a folder.

    The columns are ``event_id, station, phase, time, uncertainty_s, use, coda_s, coda_cut``,
    and ``kind`` or ``amplitude_nm, amplitude_counts, clipped`` if the file has any.
    Pg, Pn and the like become P or S. Later phases are left out, with a caution.

    Returns
    -------
    DataFrame
        One row a pick, with times in UTC, as `hazard.monitoring.events.locate_events` takes them.
        An uncertainty or a coda that is not given is NaN.
    """
    path = Path(path)
    files = [path]
    if path.is_dir():
        files = sorted(file for file in path.rglob("[!.]*") if file.is_file())
    readings: list[Reading] = []
    names: set[str] = set()
    with Problems() as problems:
        for file in files:
            with problems.caught():
                readings += _read_file(file, names)

    picks = pd.DataFrame(readings, columns=Reading._fields)
    phases = picks["phase"].map({name: first_arrival_phase(name) for name in set(picks["phase"])})
    if others := sorted(set(picks["phase"][phases.isna()])):
        caution(LATER_PHASES_UNUSED, file=path, phases=", ".join(map(repr, others)))
    picks = picks.assign(phase=phases)[phases.notna()].reset_index(drop=True)
    if picks.empty:
        raise InputError(f"{path}: no P or S picks found")
    if (picks["kind"] == "").all():
        del picks["kind"]
    if picks[["amplitude_nm", "amplitude_counts"]].isna().all(axis=None):
        picks = picks.drop(columns=["amplitude_nm", "amplitude_counts", "clipped"])
    return picks.astype({"time": "datetime64[us]"})


def _read_file(path: Path, names: set[str]) -> list[Reading]:
    text = text_unless_workbook(path)
    if is_xml(text):
        return read_quakeml_picks(text, path)
    if is_nordic(text):
        return read_nordic(text, path, names)
    if is_isf(text):
        return read_isf(text, path, names)
    if is_nonlinloc(text):
        return read_nonlinloc(text, path, names)
    if is_hypodd(text):
        return read_hypodd(text, path, names)
    if is_hypo71(text):
        return read_hypo71(text, path, names)
    return read_pick_table(path)
