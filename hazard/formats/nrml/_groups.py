"""How the sources of an NRML group depend on one another, and how they occur in time."""

from collections.abc import Sequence

from hazard.formats.nrml._xml import Element
from hazard.sources import AreaSource, PointSource
from hazard.sources.sources import Source, SourceGroup

_LABELS = ("id", "name", "tectonicRegion")
_OF_GROUPS = ("srcs_weights", "grp_probability", "occurrence_rate")
_OF_SOURCES = ("rup_weights", "mu", "alpha")
# The first of each is the default.
_CHOICES = {
    "rup_interdep": ("indep", "mutex"),
    "src_interdep": ("indep", "mutex"),
    "cluster": ("false", "true"),
    "tom": ("PoissonTOM", "NegativeBinomialTOM", "ClusterPoissonTOM"),
}


def require_known_attributes(element: Element) -> None:
    """Refuse what a group or a source says of itself and is not understood."""
    is_group = element.tag == "sourceGroup"
    for name, value in element.attributes.items():
        if name in _CHOICES:
            choices = _CHOICES[name][: None if is_group else 1 + (name == "tom")]
            if name == "tom" and is_group:
                choices = choices[::2]
            if value.strip().lower() not in map(str.lower, choices):
                fix = " or ".join(choices)
                raise element.error(f'{name}="{value}" is not supported here; use {fix}')
        elif name not in (*_LABELS, *(_OF_GROUPS if is_group else _OF_SOURCES)):
            raise element.error(f"the attribute {name} is not supported in <{element.tag}>")


def says(element: Element, name: str, value: str) -> bool:
    """Whether an attribute has this value, in any case."""
    return element.attributes.get(name, "").strip().lower() == value.lower()


def in_time(element: Element, source: Source) -> Source:
    """A source under its own model of occurrence. Its rates give the mean, so `mu` adds nothing."""
    if not says(element, "tom", "NegativeBinomialTOM"):
        return source
    if element.number("alpha") <= 0:
        raise element.error("alpha must be above 0")
    return SourceGroup(
        name=source.name,
        members=(source,),
        region=source.region,
        dispersion=element.number("alpha"),
    )


def grouped(group: Element, members: Sequence[Source]) -> Sequence[Source]:
    """The sources of a group: as they are if they are independent, and otherwise as one."""
    is_exclusive, is_cluster = says(group, "src_interdep", "mutex"), says(group, "cluster", "true")
    probability = group.number("grp_probability") if "grp_probability" in group.attributes else 1.0
    if "occurrence_rate" in group.attributes and not is_cluster:
        raise group.error('occurrence_rate is that of a cluster; add cluster="true", or drop it')
    if probability != 1 and not (is_exclusive or says(group, "rup_interdep", "mutex")):
        raise group.error(
            "grp_probability is for exclusive sources or ruptures, and OpenQuake ignores it on "
            "independent ones; drop it, or scale their rates"
        )
    if not members or not (is_exclusive or is_cluster or probability != 1):
        return members
    if is_cluster and any(isinstance(m, AreaSource | PointSource | SourceGroup) for m in members):
        raise group.error("a cluster may hold only faults and listed ruptures, with no tom")
    return [
        SourceGroup(
            name=_name(members),
            members=tuple(members),
            region=members[0].region,
            weights=group.numbers("srcs_weights") if is_exclusive else (),
            probability=probability,
            cluster_rate=group.number("occurrence_rate") if is_cluster else None,
        )
    ]


def _name(members: Sequence[Source]) -> str:
    """The ids up to their colons, as "case" of "case:01" and "case:02"."""
    stems = list(dict.fromkeys(member.name.partition(":")[0] for member in members))
    return " + ".join(stems if len(stems) < 4 else [stems[0], "…", stems[-1]])
