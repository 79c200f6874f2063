"""The code and the tables that a class or a function uses, as a hash for keys.

Uses are followed from one top-level name to the next, through imports, in the source text. So a
stage depends on the functions that it can call, and not on all that lies in their packages.
"""

import os
import time
from collections.abc import Iterable, Iterator
from importlib.util import resolve_name
from pathlib import Path
from typing import NamedTuple

from workflows.engine import IMPORTED_AT_NS
from workflows.engine.outline import ON_IMPORT, Outline, outline_of
from workflows.fingerprint import checksum, fingerprint

_ROOT = Path(__file__).parents[2]
_PACKAGES = ("hazard", "workflows")
# These decide where and when work is done, and never what comes of it.
_WITHOUT_EFFECT = (
    "hazard._cautions",
    "hazard._errors",
    "hazard.compiling",
    "workflows.cli",
    "workflows.engine",
    "workflows.errors",
    "workflows.fingerprint",
    "workflows.storage.folder",
    "workflows.storage.lease",
    "workflows.storage.parts",
    "workflows.storage.records",
    "workflows.storage.results",
)
_WITH_EFFECT = ("workflows.engine.cautions", "workflows.engine.frames")
DATA_SUFFIXES = (".csv", ".jinja", ".json", ".npz", ".toml", ".txt")


class _Module(NamedTuple):
    path: Path
    package: str  # its own name, if it is one
    outline: Outline
    edited: bool  # since this process imported Shelfquake


class Code:
    """The source tree as it is now. A name in it is written "module:name"."""

    def __init__(self, root: Path = _ROOT) -> None:
        self._root = root
        self._paths = {
            name: path for package in _PACKAGES for name, path in _sources(root, package)
        }
        self._modules: dict[str, _Module | None] = {}
        self._steps: dict[str, tuple[dict[str, str], list[str]]] = {}
        self._digests: dict[frozenset[str], str] = {}

    def digest(self, names: Iterable[str]) -> str:
        """The hash of all that some names reach."""
        start = frozenset(names)
        if start not in self._digests:
            lines = sorted(map(" ".join, self.reached(start).items()))
            self._digests[start] = checksum("\n".join(lines).encode())
        return self._digests[start]

    def reached(self, names: Iterable[str]) -> dict[str, str]:
        """The hash of each definition, and of each data file, that some names reach."""
        hashes: dict[str, str] = {}
        seen: set[str] = set()
        waiting = set(names)
        while waiting:
            seen |= waiting
            following: set[str] = set()
            for name in waiting:
                if name not in self._steps:
                    self._steps[name] = self._step(name)
                hashes.update(self._steps[name][0])
                following.update(self._steps[name][1])
            waiting = following - seen
        return hashes

    def _step(self, name: str) -> tuple[dict[str, str], list[str]]:
        """The hashes of what a name itself is, and the names that it leads to."""
        module_name, _, dotted = name.partition(":")
        head, _, attributes = dotted.partition(".")
        submodule = f"{module_name}.{head}"
        uses = [f"{submodule}:{attributes}"] if submodule in self._paths else []
        module = self._module(module_name)
        if module is None:
            return {}, uses
        if not head:
            return {}, [f"{module_name}:{defined}" for defined in module.outline]
        uses.append(f"{module_name}:{ON_IMPORT}")
        definition = module.outline.get(head)
        if definition is None:
            return {}, uses
        aliases = (_with_attributes(alias, attributes) for alias in definition["aliases"])
        for use in (*definition["uses"], *aliases):
            home, _, used = use.partition(":")
            uses.append(f"{resolve_name(home, module.package) if home else module_name}:{used}")
        digest = definition["digest"]
        hashes = {f"{module_name}:{head}": _doubted(digest) if module.edited else digest}
        if definition["reads_data"]:
            for path in _data_files(module.path.parent):
                digest = checksum(path.read_bytes().replace(b"\r\n", b"\n"))
                relative = path.relative_to(self._root).as_posix()
                hashes[relative] = _doubted(digest) if _is_edited(path) else digest
        return hashes, uses

    def _module(self, name: str) -> _Module | None:
        if name not in self._modules:
            self._modules[name] = None
            left_out = any(f"{name}.".startswith(f"{idle}.") for idle in _WITHOUT_EFFECT)
            if name in self._paths and (name in _WITH_EFFECT or not left_out):
                path = Path(self._paths[name])
                package = name if path.stem == "__init__" else name.rpartition(".")[0]
                self._modules[name] = _Module(path, package, outline_of(path), _is_edited(path))
        return self._modules[name]


def _sources(root: Path, package: str) -> Iterator[tuple[str, str]]:
    """The name and the path of each module in a package, at any depth."""
    for entry in list(os.scandir(root.joinpath(*package.split(".")))):
        if entry.name.endswith(".py"):
            yield f"{package}.{entry.name[:-3]}".removesuffix(".__init__"), entry.path
        elif entry.name.isidentifier() and entry.name != "__pycache__" and entry.is_dir():
            yield from _sources(root, f"{package}.{entry.name}")


def _with_attributes(alias: str, attributes: str) -> str:
    """What ``alias.attributes`` names, so that ``design.accept`` is not all of ``design``."""
    return f"{alias}{'.' if attributes and not alias.endswith(':') else ''}{attributes}"


def _data_files(folder: Path) -> Iterator[Path]:
    """The data of a package, with that of its folders that are no packages themselves."""
    for path in folder.iterdir():
        if path.suffix in DATA_SUFFIXES and not path.name.startswith("."):
            yield path
        elif path.is_dir() and path.name != "__pycache__" and not (path / "__init__.py").exists():
            yield from _data_files(path)


def _is_edited(path: Path) -> bool:
    return IMPORTED_AT_NS < path.stat().st_mtime_ns <= time.time_ns()


def _doubted(digest: str) -> str:
    """This process may still run the file's earlier text, so no other trusts its results."""
    return fingerprint(digest, IMPORTED_AT_NS)
