"""NRML's logic tree of source models, cut into choices that are independent of one another.

Only branch sets that share a source, or that follow one another, are multiplied out. So a tree in
which each source has branches of its own costs as much as its sources, and not as its paths.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain, pairwise
from pathlib import Path

from hazard._cautions import caution, first_few
from hazard._errors import Problems
from hazard.formats.nrml._cautions import ONLY_LAST_CHANGE, SET_ON_SOME_PATHS
from hazard.formats.nrml._departures import SHARED_ID_CHANGED
from hazard.formats.nrml._law_changes import OF_LAWS
from hazard.formats.nrml._listed import holds_sections
from hazard.formats.nrml._logic_trees import BranchSet, NrmlBranch, sound_branch_sets
from hazard.formats.nrml._uncertainties import UNCERTAINTIES, changed
from hazard.formats.nrml._xml import read_nrml
from hazard.psha import Alternative, SourceModel
from hazard.sources.recurrence import Recurrence
from hazard.sources.sources import (
    PointSource,
    Source,
    SourceGroup,
    members_of,
    recurrences_of,
    with_recurrences,
)

MAX_VERSIONS = 5000
_OF_FILES = ("sourceModel", "extendModel")
_FEW_VERSIONS = 100  # so many cost less multiplied out than as source models of their own

_Part = int | BranchSet
"""A source of the source model, by its index, or all that a set of extendModel may add."""
_Fixed = Mapping[BranchSet, NrmlBranch]
_Laws = tuple[Recurrence, ...]


@dataclass(frozen=True)
class _Version:
    """Some sources, at the end of a path through some branch sets."""

    taken: tuple[str, ...]
    weight: float
    sources: tuple[Source, ...]


def read_source_tree(
    path: Path, read: Callable[[Path, Sequence[Path]], list[Source]], *, every_change: bool
) -> tuple[SourceModel, ...]:
    """The source models of a tree. Each file is given to `read`, with all those of the tree.

    A set that names no branches follows those of the set before it, as in OpenQuake. As there, a
    multi-point source takes only the last change of its laws, unless it is to take `every_change`.
    """
    files: dict[NrmlBranch, list[Source]] = defaultdict(list)
    with Problems() as problems:
        branch_sets = list(sound_branch_sets(path, (*_OF_FILES, *UNCERTAINTIES), problems))
        named = [
            (branch, path.parent / name.replace("\\", "/"))
            for branch_set in branch_sets
            if branch_set.kind in _OF_FILES
            for branch in branch_set.branches
            for name in branch.value.text.split()
        ]
        every_file = list(dict.fromkeys(file for _, file in named))
        for branch, file in named:
            with problems.caught():
                files[branch] += read(file, every_file)
    first = branch_sets[0]
    for branch_set in branch_sets:
        if (branch_set.kind == "sourceModel") != (branch_set is first):
            raise branch_set.element.error("the first branch set, and no other, is of sourceModel")
    sources = [source for held in files.values() for source in held]
    _require_known_names(branch_sets, {name for source in sources for name in names_in(source)})
    _caution_of_shared_ids(branch_sets, sources, every_file)
    others = [
        replace(each, parents=each.parents or frozenset(branch.name for branch in last.branches))
        for last, each in pairwise(branch_sets)
    ]
    models: list[SourceModel] = []
    with Problems() as problems:
        for branch in first.branches:
            with problems.caught():
                splitter = _Splitter(files[branch], others, files, every_change=every_change)
                models += splitter.models({first: branch})
    return tuple(models)


def _require_known_names(branch_sets: Sequence[BranchSet], sources: set[str]) -> None:
    earlier: set[str] = set()
    with Problems() as problems:
        for branch_set in branch_sets:
            place = branch_set.element.place
            for name in sorted(branch_set.parents - earlier):
                problems.add(f"{place}: applyToBranches names {name!r}, which is no earlier branch")
            for name in sorted((branch_set.source_names or set()) - sources):
                problems.add(f"{place}: applyToSources names {name!r}, which is no source")
            earlier.update(branch.name for branch in branch_set.branches)


def _caution_of_shared_ids(
    branch_sets: Sequence[BranchSet], sources: Iterable[Source], files: Iterable[Path]
) -> None:
    """To OpenQuake two sources differ even if only their titles do."""
    named = {name for branch_set in branch_sets for name in branch_set.source_names or ()}
    first: dict[str, Source] = {}
    rewritten = [s for s in sources if s.name in named and first.setdefault(s.name, s) is not s]
    titles = _titles(files) if rewritten else {}
    if shared := {s.name for s in rewritten if s != first[s.name] or len(titles[s.name]) > 1}:
        caution(SHARED_ID_CHANGED, sources=first_few(sorted(shared)))


def _titles(files: Iterable[Path]) -> dict[str, set[str]]:
    """The attributes ``name`` that go with each id."""
    titles = defaultdict(set)
    for model in (read_nrml(file, "sourceModel") for file in files if not holds_sections(file)):
        for element in chain(model.children, *(each.children for each in model.all("sourceGroup"))):
            if element.tag.endswith("Source"):
                titles[element.attribute("id")].add(element.attributes.get("name", ""))
    return titles


def names_in(source: Source) -> set[str]:
    """The id of a source, or those of the members of a group."""
    return {member.name for member in members_of(source)}


def _touches(branch_set: BranchSet, source: Source) -> bool:
    region = branch_set.element.attributes.get("applyToTectonicRegionType", source.region)
    names = branch_set.source_names
    return region == source.region and (names is None or not names.isdisjoint(names_in(source)))


class _Splitter:
    """The branch sets that come after one source model."""

    def __init__(
        self,
        sources: Sequence[Source],
        branch_sets: Sequence[BranchSet],
        files: Mapping[NrmlBranch, list[Source]],
        *,
        every_change: bool,
    ) -> None:
        self._sources, self._files, self._every_change = sources, files, every_change
        # By the identity of the changed laws of some points: those, and the laws as written.
        self._written: dict[int, tuple[_Laws, _Laws]] = {}
        self._order = {branch_set: number for number, branch_set in enumerate(branch_sets)}
        held: list[tuple[_Part, Source]] = list(enumerate(sources))
        held += [
            (branch_set, source)
            for branch_set in branch_sets
            for branch in branch_set.branches
            for source in files.get(branch, ())
        ]
        by_name = defaultdict(list)
        for part, source in held:
            for name in names_in(source):
                by_name[name].append((part, source))
        self._parts: dict[BranchSet, set[_Part]] = {}
        for each in branch_sets:
            names = each.source_names
            near = held if names is None else [pair for name in names for pair in by_name[name]]
            touched = {part for part, source in near if _touches(each, source)}
            self._parts[each] = {each} if each.kind == "extendModel" else touched

    def models(self, fixed: _Fixed, count: int = 1) -> Iterator[SourceModel]:
        """The models on the paths through some fixed branches, which are one of `count` cases.

        A set that ties many others together, such as a shift of every b, is fixed at each of its
        branches in turn. The others are then independent again.
        """
        parents = self._live(fixed)
        groups = self._groups(parents)
        for group in groups:
            if tie := self._tie(group, parents):
                _require_few(tie, count * len(tie.branches))
                for branch in tie.branches:
                    yield from self.models({**fixed, tie: branch}, count * len(tie.branches))
                return
        ties = [branch_set for branch_set in fixed if branch_set in self._order]
        if not self._every_change:
            added = (self._files.get(b, ()) for each in (*ties, *parents) for b in each.branches)
            _caution_of_points(chain(self._sources, *added), [*ties, *parents])
        certain = set(range(len(self._sources)))
        choices = []
        with Problems() as problems:
            for group in groups:
                parts = set().union(*(self._parts[branch_set] for branch_set in group))
                certain -= parts
                with problems.caught():
                    versions = self._versions(parts, [*group, *ties], parents, fixed)
                    if any(version.sources for version in versions):
                        choices.append(tuple(map(_alternative, versions)))
        (rest,) = self._versions(certain, ties, parents, fixed)
        yield SourceModel(
            sources=rest.sources,
            choices=tuple(choices),
            name=" / ".join(branch.name for branch in fixed.values()),
            weight=math.prod(branch.weight for branch in fixed.values()),
        )

    def _live(self, fixed: _Fixed) -> dict[BranchSet, set[BranchSet]]:
        """The open sets that some path meets, each with those that decide whether it does."""
        taken = {branch.name for branch in fixed.values()}
        owners: dict[str, list[BranchSet]] = defaultdict(list)
        live: dict[BranchSet, set[BranchSet]] = {}
        for branch_set in (each for each in self._order if each not in fixed):
            names = branch_set.parents
            deciding = {owner for name in names for owner in owners[name]}
            follows_all = any(
                not live[owner] and all(branch.name in names for branch in owner.branches)
                for owner in deciding
            )
            if names & taken or follows_all:
                deciding = set()
            else:
                _caution_of_partial(branch_set)
                if not deciding:
                    continue
            live[branch_set] = deciding
            for branch in branch_set.branches:
                owners[branch.name].append(branch_set)
        return live

    def _groups(self, parents: Mapping[BranchSet, set[BranchSet]]) -> list[list[BranchSet]]:
        """Sets that share a source or decide on one another, in the order of their last."""
        group_of: dict[BranchSet, list[BranchSet]] = {}
        last_to_touch: dict[_Part, BranchSet] = {}
        for branch_set, deciding in parents.items():
            parts = self._parts[branch_set]
            linked = deciding | {last_to_touch[part] for part in parts if part in last_to_touch}
            joined = {id(group_of[earlier]): group_of[earlier] for earlier in linked}
            group, *smaller = sorted([[branch_set], *joined.values()], key=len, reverse=True)
            group_of[branch_set] = group
            for member in (member for other in smaller for member in other):
                group.append(member)
                group_of[member] = group
            last_to_touch.update(dict.fromkeys(parts, branch_set))
        distinct = {id(group): group for group in group_of.values()}.values()
        return sorted(distinct, key=lambda group: max(map(self._order.__getitem__, group)))

    def _tie(
        self, group: Sequence[BranchSet], parents: Mapping[BranchSet, set[BranchSet]]
    ) -> BranchSet | None:
        """The set that makes a group large by spanning the sources of others, if there is one."""
        if math.prod(len(branch_set.branches) for branch_set in group) <= _FEW_VERSIONS:
            return None
        reach = {branch_set: set(self._parts[branch_set]) for branch_set in group}
        for branch_set in sorted(group, key=self._order.__getitem__, reverse=True):
            for parent in parents[branch_set]:
                reach[parent] |= reach[branch_set]
        free = (each for each in group if not parents[each] and each.kind != "extendModel")
        widest = max(free, key=lambda branch_set: len(reach[branch_set]), default=None)
        return widest if widest and len(reach[widest]) > min(map(len, reach.values())) else None

    def _versions(
        self,
        parts: set[_Part] | set[int],
        branch_sets: Sequence[BranchSet],
        parents: Mapping[BranchSet, set[BranchSet]],
        fixed: _Fixed,
    ) -> list[_Version]:
        indices = sorted(part for part in parts if isinstance(part, int))
        versions = [_Version((), 1.0, tuple(self._sources[index] for index in indices))]
        for branch_set in sorted(branch_sets, key=self._order.__getitem__):
            earlier, versions = versions, []
            for version in earlier:
                if branch_set in fixed:
                    sources = self._changed(version.sources, branch_set, fixed[branch_set])
                    versions.append(replace(version, sources=sources))
                elif parents[branch_set] and branch_set.parents.isdisjoint(version.taken):
                    versions.append(version)
                else:
                    _require_few(branch_set, len(versions) + len(branch_set.branches))
                    versions += (
                        _Version(
                            taken=(*version.taken, branch.name),
                            weight=version.weight * branch.weight,
                            sources=self._changed(version.sources, branch_set, branch),
                        )
                        for branch in branch_set.branches
                    )
        return versions

    def _changed(
        self, sources: tuple[Source, ...], branch_set: BranchSet, branch: NrmlBranch
    ) -> tuple[Source, ...]:
        if branch_set.kind == "extendModel":
            return (*sources, *self._files.get(branch, ()))
        return tuple(self._applied(branch_set, branch, source) for source in sources)

    def _applied(self, branch_set: BranchSet, branch: NrmlBranch, source: Source) -> Source:
        if not _touches(branch_set, source):
            return source
        if isinstance(source, SourceGroup):
            members = (self._applied(branch_set, branch, member) for member in source.members)
            return replace(source, members=tuple(members))
        if self._every_change or branch_set.kind not in OF_LAWS or not _has_points(source):
            return changed(source, branch_set.kind, branch.value)
        laws = recurrences_of(source)
        _, written = self._written.get(id(laws), (laws, laws))
        source = changed(with_recurrences(source, written), branch_set.kind, branch.value)
        self._written[id(recurrences_of(source))] = recurrences_of(source), written
        return source


def _has_points(source: Source) -> bool:
    return isinstance(source, PointSource) and len(source.epicentres) > 1


def _caution_of_partial(branch_set: BranchSet) -> None:
    if not branch_set.element.attributes.get("applyToBranches"):
        caution(SET_ON_SOME_PATHS, place=branch_set.element.place, kind=branch_set.kind)


def _caution_of_points(sources: Iterable[Source], branch_sets: Sequence[BranchSet]) -> None:
    of_laws = [branch_set for branch_set in branch_sets if branch_set.kind in OF_LAWS]
    everywhere = [each for each in of_laws if each.source_names is None]
    by_name = defaultdict(list)
    for branch_set in of_laws:
        for name in branch_set.source_names or ():
            by_name[name].append(branch_set)
    for source in filter(_has_points, chain.from_iterable(map(members_of, sources))):
        near = (*everywhere, *by_name[source.name])
        if sum(_touches(branch_set, source) for branch_set in near) > 1:
            caution(ONLY_LAST_CHANGE, source=source.name)
            return


def _alternative(version: _Version) -> Alternative:
    return Alternative(" / ".join(version.taken), version.weight, version.sources)


def _require_few(branch_set: BranchSet, count: int) -> None:
    if count > MAX_VERSIONS:
        raise branch_set.element.error(
            f"the same sources have over the limit of {MAX_VERSIONS} versions; drop branches"
        )
