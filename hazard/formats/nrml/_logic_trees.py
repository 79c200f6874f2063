"""NRML's logic trees: their branch sets, and the tree of source models."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from hazard.formats.nrml._uncertainties import UNCERTAINTIES, changed
from hazard.formats.nrml._xml import Element, read_nrml
from hazard.psha import Alternative, SourceModel
from hazard.sources.sources import Source, require_unit_sum

MAX_VERSIONS = 5000
_OF_FILES = ("sourceModel", "extendModel")
_KNOWN = (
    "branchSetID", "uncertaintyType",
    "applyToBranches", "applyToSources", "applyToTectonicRegionType",
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class _NrmlBranch:
    name: str
    weight: float
    value: Element


@dataclass(frozen=True, eq=False)
class _BranchSet:
    element: Element
    kind: str
    branches: tuple[_NrmlBranch, ...]

    def listed(self, attribute: str) -> set[str]:
        return set(self.element.attributes.get(attribute, "").split())

    def follows(self, taken: Sequence[str]) -> bool:
        """Whether it applies on a path through these branches."""
        parents = self.listed("applyToBranches")
        return not parents or not parents.isdisjoint(taken)

    def touches(self, source: Source) -> bool:
        region = self.element.attributes.get("applyToTectonicRegionType", source.region)
        named = self.listed("applyToSources") or {source.name}
        return source.name in named and region == source.region


@dataclass(frozen=True)
class _Version:
    """Some sources, at the end of a path through some branch sets."""

    taken: tuple[str, ...]
    weight: float
    sources: tuple[Source, ...]


def read_source_tree(path: Path, read: Callable[[Path], list[Source]]) -> tuple[SourceModel, ...]:
    """The source models. Branch sets that share no source become independent choices."""
    branch_sets = read_branch_sets(path, (*_OF_FILES, *UNCERTAINTIES))
    of_files = [branch_set for branch_set in branch_sets if branch_set.kind in _OF_FILES]
    kinds = [branch_set.kind for branch_set in branch_sets[: len(of_files)]]
    if kinds != ["sourceModel"] + ["extendModel"] * (len(of_files) - 1):
        raise branch_sets[0].element.error(
            "start with one set of sourceModel, and put any of extendModel right after it"
        )

    def extended(sources: tuple[Source, ...], _: _BranchSet, branch: _NrmlBranch) -> list[Source]:
        files = [path.parent / name for name in branch.value.text.split()]
        return [*sources, *(source for file in files for source in read(file))]

    models = _versions(_Version((), 1.0, ()), of_files, extended)
    others = branch_sets[len(of_files) :]
    _require_known_names(branch_sets, {source.name for model in models for source in model.sources})
    return tuple(_source_model(model, others) for model in models)


def read_branch_sets(path: Path, kinds: Sequence[str]) -> list[_BranchSet]:
    """The branch sets of a file, which must be of these kinds."""
    tree = read_nrml(path, "logicTree")
    tree.allow("logicTreeBranchingLevel", "logicTreeBranchSet")
    elements = [
        element
        for child in tree.children
        for element in (child.children if child.tag.endswith("Level") else [child])
    ]
    if not elements:
        raise tree.error("the logic tree has no branch set; add one")
    return [_branch_set(element, kinds) for element in elements]


def _branch_set(element: Element, kinds: Sequence[str]) -> _BranchSet:
    kind = element.attribute("uncertaintyType")
    if kind not in kinds:
        raise element.error(f"the uncertainty {kind} is not supported; use {', '.join(kinds)}")
    for name in element.attributes.keys() - set(_KNOWN):
        raise element.error(f"the attribute {name} is not supported")
    element.allow("logicTreeBranch")
    branches = []
    for branch in element.children:
        if len(branch.all("uncertaintyWeight")) > 1:
            raise branch.error("weights that depend on the imt are not supported; keep one")
        weight = branch.one("uncertaintyWeight").number()
        branches.append(
            _NrmlBranch(branch.attribute("branchID"), weight, branch.one("uncertaintyModel"))
        )
    with element.blamed():
        require_unit_sum((branch.weight for branch in branches), "this branch set")
    return _BranchSet(element, kind, tuple(branches))


def _require_known_names(branch_sets: Sequence[_BranchSet], sources: set[str]) -> None:
    branches = {branch.name for branch_set in branch_sets for branch in branch_set.branches}
    for branch_set in branch_sets:
        for name in branch_set.listed("applyToBranches") - branches:
            raise branch_set.element.error(f"applyToBranches names {name!r}, which is no branch")
        for name in branch_set.listed("applyToSources") - sources:
            raise branch_set.element.error(f"applyToSources names {name!r}, which is no source")


def _versions(
    start: _Version,
    branch_sets: Sequence[_BranchSet],
    change: Callable[[tuple[Source, ...], _BranchSet, _NrmlBranch], list[Source]],
) -> list[_Version]:
    versions = [start]
    for branch_set in branch_sets:
        if len(versions) * len(branch_set.branches) > MAX_VERSIONS:
            raise branch_set.element.error(
                f"the same sources have over the limit of {MAX_VERSIONS} versions; drop branches"
            )
        earlier, versions = versions, []
        for version in earlier:
            if not branch_set.follows(version.taken):
                versions.append(version)
                continue
            for branch in branch_set.branches:
                sources = tuple(change(version.sources, branch_set, branch))
                weight = version.weight * branch.weight
                versions.append(_Version((*version.taken, branch.name), weight, sources))
    return versions


def _modified(
    sources: tuple[Source, ...], branch_set: _BranchSet, branch: _NrmlBranch
) -> list[Source]:
    return [
        changed(source, branch_set.kind, branch.value) if branch_set.touches(source) else source
        for source in sources
    ]


def _source_model(model: _Version, branch_sets: Sequence[_BranchSet]) -> SourceModel:
    certain = set(range(len(model.sources)))
    choices = []
    for linked, indices in _independent_groups(model, branch_sets):
        unchanged = _Version(
            model.taken, 1.0, tuple(model.sources[index] for index in sorted(indices))
        )
        if indices:
            certain -= indices
            choices.append(
                tuple(
                    Alternative(
                        " / ".join(version.taken[len(unchanged.taken) :]),
                        version.weight,
                        version.sources,
                    )
                    for version in _versions(unchanged, linked, _modified)
                )
            )
    sources = tuple(model.sources[index] for index in sorted(certain))
    return SourceModel(sources, tuple(choices), " / ".join(model.taken), model.weight)


def _independent_groups(
    model: _Version, branch_sets: Sequence[_BranchSet]
) -> list[tuple[list[_BranchSet], set[int]]]:
    """Branch sets that share a source or follow one another, with the indices of their sources."""
    groups: list[tuple[list[_BranchSet], set[int]]] = []
    for branch_set in branch_sets:
        parents = branch_set.listed("applyToBranches")

        def leads_here(linked: list[_BranchSet], parents: set[str] = parents) -> bool:
            return any(branch.name in parents for earlier in linked for branch in earlier.branches)

        if not branch_set.follows(model.taken) and not any(
            leads_here(linked) for linked, _ in groups
        ):
            continue
        indices = {
            index for index, source in enumerate(model.sources) if branch_set.touches(source)
        }
        joined = [group for group in groups if group[1] & indices or leads_here(group[0])]
        groups = [group for group in groups if group not in joined]
        members = {branch_set, *(earlier for linked, _ in joined for earlier in linked)}
        in_order = [member for member in branch_sets if member in members]
        groups.append((in_order, indices.union(*(touched for _, touched in joined))))
    return groups
