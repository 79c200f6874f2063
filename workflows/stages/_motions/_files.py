"""The accelerogram files that a section names, as sets of components."""

from collections.abc import Iterable, Sequence
from typing import Annotated

from pydantic import AfterValidator

from hazard._cautions import caution
from hazard._errors import InputError, Problems
from hazard._units import Floats
from hazard.formats.accelerograms import read_record
from hazard.formats.accelerograms._recording import unit_name
from hazard.motion import Accelerogram, MotionSet, resampled
from hazard.motion._sets import COMPONENTS, sorted_into_sets
from hazard.motion._spectra import stacked
from workflows.study._motions import MotionsSettings
from workflows.study._record_files import record_files
from workflows.study._settings import Location, OneOrMany, Positive


class RecordFilesSettings(MotionsSettings):
    """Files, folders or patterns, and what to assume of those that do not state it."""

    files: Annotated[tuple[Location, ...], OneOrMany] = ()
    units: Annotated[str, AfterValidator(unit_name)] | None = None
    file_dt_s: Positive | None = None


def read_sets(locations: Iterable[str], units: str | None, dt_s: float | None) -> list[MotionSet]:
    """The files' components, sorted into sets. All that are unreadable are reported together."""
    records: list[Accelerogram] = []
    with Problems() as problems:
        for path in record_files(locations):
            with problems.caught():
                records += read_record(path, units, dt_s)
    return sorted_into_sets(records)


def shared_components(sets: Sequence[MotionSet]) -> tuple[str, ...]:
    """Which of h1, h2 and v all the sets have."""
    horizontals = min(len(each.horizontals) for each in sets)
    if horizontals == 0:
        lone = next(each for each in sets if not each.horizontals)
        raise InputError(f"{lone.components[0].name} is a vertical with no horizontal; add one")
    labels = (*COMPONENTS[:horizontals], *(["v"] if all(each.vertical for each in sets) else []))
    if any(len(each.components) > len(labels) for each in sets):
        caution(f"not all sets have the same components, so only {', '.join(labels)} are used")
    return labels


def as_rows(motion: MotionSet, labels: Sequence[str], dt_s: float) -> Floats:
    """The labelled components at a time step, as (component, time)."""
    chosen = [
        motion.components[-1 if label == "v" else COMPONENTS.index(label)] for label in labels
    ]
    return stacked(*(resampled(record, dt_s) for record in chosen))
