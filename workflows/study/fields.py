"""What the schema of every section is built from."""

import atexit
import shutil
import tempfile
from pathlib import Path
from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    StringConstraints,
    ValidationInfo,
)

from hazard import InputError
from hazard._errors import suggestion
from workflows.storage.folder import Folder, is_url


class Settings(BaseModel):
    """A table of the study file. An unknown key is an error."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)


def local_file(location: str | Path) -> Path:
    """An input file on this machine. One in an object store is fetched for as long as we run."""
    folder, name = Folder.holding(location)
    if folder.is_local:
        path = Path(location)
        if path.is_dir():
            raise InputError(f"{location} is a folder; name a file in it")
        if not path.is_file():
            nearest = suggestion(name, (other.name for other in path.parent.glob("*")))
            fix = nearest if nearest.endswith("?") else "check the name and the folder"
            raise InputError(f"{location}: no such file; {fix}")
        return path
    scratch = tempfile.mkdtemp(prefix="shelfquake-")
    atexit.register(shutil.rmtree, scratch, ignore_errors=True)
    try:
        folder.download(name, Path(scratch, name))
    except FileNotFoundError:
        raise InputError(f"{location}: no such object; check the name and the bucket") from None
    return Path(scratch, name)


def _beside_the_study(location: Any, info: ValidationInfo) -> str:
    if not isinstance(location, str | Path):
        raise ValueError("must be a path in quotes")
    text = str(location).replace("\\", "/")
    context = info.context or {}
    base = context.get("base", "")
    if not is_url(text):
        path = Path(text).expanduser()
        text = (
            f"{base}/{text}" if is_url(base) and not path.is_absolute() else str(Path(base, path))
        )
    context.get("locations", set()).add(text)
    return text


def _input_file(location: Any, info: ValidationInfo) -> Path:
    return local_file(_beside_the_study(location, info))


def _not_a_switch(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("must be a number, not true or false")
    return value


def _as_list(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


Location = Annotated[str, BeforeValidator(_beside_the_study)]
"""A path, glob or URL, counted from the study file's folder. It need not exist."""

InputFile = Annotated[Path, BeforeValidator(_input_file)]
"""A file that must exist. It counts in a stage's key by its content."""

Name = Annotated[str, StringConstraints(pattern=r"^\w[\w-]*$", max_length=60)]
"""A user's name for something, safe as part of a path."""

Positive = Annotated[float, Field(gt=0), BeforeValidator(_not_a_switch)]
NonNegative = Annotated[float, Field(ge=0), BeforeValidator(_not_a_switch)]
Count = Annotated[int, Field(ge=1), BeforeValidator(_not_a_switch)]

OneOrMany = BeforeValidator(_as_list)
"""Marks a tuple whose single item may be given without brackets."""


def _unit_name(text: str) -> str:
    from hazard.formats.accelerograms.recording import unit_name  # with all readers of records

    return unit_name(text)


Units = Annotated[str, AfterValidator(_unit_name)]


def _rising(band: tuple[float, float]) -> tuple[float, float]:
    if band[1] < 2 * band[0]:
        raise ValueError("give the lower frequency first, an octave or more below the upper")
    return band


Band = Annotated[tuple[Annotated[Positive, Field(ge=0.01)], Positive], AfterValidator(_rising)]


def _as_a_fraction(damping: float) -> float:
    if not 0.005 <= damping <= 0.3:
        raise ValueError(f"must be a fraction from 0.005 to 0.3 (0.05 for 5 %), not {damping:g}")
    return damping


Damping = Annotated[Positive, AfterValidator(_as_a_fraction)]
Magnitude = Annotated[Positive, Field(ge=4, le=9.5)]
