"""Example studies, one to a folder."""

import shutil
import tomllib
from pathlib import Path

from hazard import InputError
from hazard._errors import suggestion

__all__: list[str] = []

_HERE = Path(__file__).parent


def descriptions() -> dict[str, str]:
    """What each example shows, by its name."""
    return {
        study.parent.name: tomllib.loads(study.read_text(encoding="utf-8"))["description"]
        for study in sorted(_HERE.glob("*/study.toml"))
    }


def copy_example(name: str, folder: str | Path) -> Path:
    """Copy an example into a folder, and return the path of its study file.

    No file that differs from the example's is overwritten.
    """
    known = descriptions()
    if name not in known:
        raise InputError(f"there is no example {name!r}; {suggestion(name, known)}")
    target = Path(folder)
    if target.is_file():
        raise InputError(f"{folder}: this is a file; give a folder")
    for source in sorted((_HERE / name).rglob("*")):
        copy = target / source.relative_to(_HERE / name)
        if copy.is_file() and copy.read_bytes() != source.read_bytes():
            raise InputError(f"{copy} exists and would be lost; choose another folder")
    shutil.copytree(_HERE / name, target, dirs_exist_ok=True, copy_function=shutil.copyfile)
    return target / "study.toml"
