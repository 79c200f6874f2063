"""The branch sets of NRML's logic trees."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path

from hazard._errors import Problems
from hazard.formats.nrml._xml import Element, read_nrml
from hazard.gmm import IntensityMeasure
from hazard.sources.sources import require_unit_sum

_KNOWN = (
    "branchSetID", "uncertaintyType",
    "applyToBranches", "applyToSources", "applyToTectonicRegionType",
)  # fmt: skip
_MISSPELT = 0.9  # the likeness of two long names that differ by a letter or two


@dataclass(frozen=True, eq=False)
class NrmlBranch:
    """A <logicTreeBranch>. Its ``value`` is the <uncertaintyModel>."""

    name: str
    weight: float
    value: Element
    weights_by_measure: tuple[tuple[IntensityMeasure, float], ...] = ()


@dataclass(frozen=True, eq=False)
class BranchSet:
    """A <logicTreeBranchSet>. It applies on the paths through any of its ``parents``."""

    element: Element
    kind: str
    branches: tuple[NrmlBranch, ...]
    parents: frozenset[str]
    source_names: frozenset[str] | None


def sound_branch_sets(path: Path, kinds: Sequence[str], problems: Problems) -> Iterator[BranchSet]:
    """The sets of these kinds that can be read. What is wrong with the others is noted."""
    tree = read_nrml(path, "logicTree")
    tree.allow("logicTreeBranchingLevel", "logicTreeBranchSet")
    elements = [
        element
        for child in tree.children
        for element in (child.children if child.tag.endswith("Level") else [child])
    ]
    if not elements:
        raise tree.error("the logic tree has no branch set; add one")
    for element in elements:
        with problems.caught():
            yield _branch_set(element, kinds)


def _branch_set(element: Element, kinds: Collection[str]) -> BranchSet:
    kind = element.attribute("uncertaintyType")
    if kind not in kinds:
        nearest = get_close_matches(kind, kinds, n=1, cutoff=_MISSPELT)
        fix = (
            f"did you mean {nearest[0]}?" if nearest else "write out the models that it stands for"
        )
        raise element.error(f"the uncertainty {kind} is not supported in this tree; {fix}")
    for name in element.attributes.keys() - set(_KNOWN):
        raise element.error(f"the attribute {name} is not supported")
    element.allow("logicTreeBranch")
    branches = tuple(_branch(branch, kind) for branch in element.children)
    with element.blamed():
        require_unit_sum((branch.weight for branch in branches), "this branch set")
    names = element.attributes.get("applyToSources")
    return BranchSet(
        element=element,
        kind=kind,
        branches=branches,
        parents=frozenset(element.attributes.get("applyToBranches", "").split()),
        source_names=None if names is None else frozenset(names.split()),
    )


def _branch(element: Element, kind: str) -> NrmlBranch:
    weights = element.all("uncertaintyWeight")
    general = [weight for weight in weights if "imt" not in weight.attributes]
    by_measure = []
    for weight in (weight for weight in weights if weight not in general):
        if kind != "gmpeModel":
            raise weight.error("only ground-motion models have weights by imt; remove it")
        with weight.blamed():
            by_measure.append((IntensityMeasure.parse(weight.attribute("imt")), weight.number()))
    if len(general) != 1:
        raise element.error(f"give one <uncertaintyWeight> with no imt, not {len(general)}")
    return NrmlBranch(
        name=element.attribute("branchID"),
        weight=general[0].number(),
        value=element.one("uncertaintyModel"),
        weights_by_measure=tuple(by_measure),
    )
