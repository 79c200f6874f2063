"""NRML's non-parametric and multi-fault sources, whose ruptures may be in an HDF5 file."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from hazard._errors import InputError, located
from hazard.formats.nrml._surfaces import SURFACES, point_of, surface_in
from hazard.formats.nrml._xml import Element, read_nrml
from hazard.formats.tables import read_text
from hazard.sources.composite import PointCloud, Section, Sections, Surface
from hazard.sources.listed import ListedSource, Rupture, expected_count

_SHAPED = ("simpleFaultRupture", "complexFaultRupture", "singlePlaneRupture", "multiPlanesRupture")
_OF_ITS_MAKING = ("magScaleRel", "ruptAspectRatio")  # the surface that they gave is there too
LISTED = {
    "nonParametricSeismicSource": (*_SHAPED, "griddedRupture"),
    "multiFaultSource": ("multiPlanesRupture", "faults"),  # the latter only names sections
}


def holds_sections(path: Path) -> bool:
    """Whether a file is a <geometryModel>: the sections of multi-fault sources."""
    return "<geometryModel" in re.sub("(?s)<!--.*?-->", "", read_text(path))


@dataclass(frozen=True)
class ListedReader:
    """Reads the listed sources of one file.

    Attributes:
        model: its <sourceModel>.
        companions: the files among which its sections are.
    """

    path: Path
    model: Element
    companions: Sequence[Path]

    def source(self, element: Element, region: str, *, exclusive: bool) -> ListedSource:
        """One of the `LISTED`. If its ruptures are `exclusive`, it has their weights."""
        element.allow(*LISTED[element.tag])
        written = [child for child in element.children if child.tag != "faults"]
        ruptures = map(self._written, written) if written else self._stored(element)
        return ListedSource(
            name=element.attribute("id"),
            ruptures=tuple(ruptures),
            region=region,
            time_yr=self._time_yr,
            weights=element.numbers("rup_weights") if exclusive else (),
        )

    @cached_property
    def _time_yr(self) -> float:
        if (time_yr := self.model.number("investigation_time")) <= 0:
            raise self.model.error("investigation_time must be above 0")
        return time_yr

    @cached_property
    def _sections(self) -> Mapping[str, tuple[Section, ...]]:
        sections = {}
        for path in filter(holds_sections, self.companions):
            model = read_nrml(path, "geometryModel")
            model.allow("section")
            for section in model.children:
                section.allow(*SURFACES)
                if section.attribute("id") in sections:
                    raise section.error("two sections have this id; rename one")
                surface = surface_in(section)
                parts = surface.parts if isinstance(surface, Sections) else (surface,)
                sections[section.attribute("id")] = parts
        return sections

    def _joined(self, names: Sequence[str]) -> Sections:
        for name in (name for name in names if name not in self._sections):
            raise InputError(
                f"there is no section {name!r}; name the file of its <geometryModel> beside "
                "that of this source"
            )
        return Sections(tuple(part for name in names for part in self._sections[name]))

    def _written(self, element: Element) -> Rupture:
        surface: Surface | PointCloud
        hypocentre: tuple[float, ...]
        with element.blamed():
            if element.all("sectionIndexes"):
                element.allow("magnitude", "rake", "sectionIndexes")
                names = element.one("sectionIndexes").attribute("indexes").replace(",", " ").split()
                surface, hypocentre = self._joined(names), ()
            elif element.tag == "griddedRupture":
                element.allow("magnitude", "rake", "hypocenter", "griddedSurface")
                surface = PointCloud(element.one("griddedSurface", "posList").points(3))
                hypocentre = point_of(element.one("hypocenter"))
            else:
                element.allow("magnitude", "rake", "hypocenter", *SURFACES, *_OF_ITS_MAKING)
                surface, hypocentre = surface_in(element), point_of(element.one("hypocenter"))
            return self._rupture(
                element.one("magnitude").number(),
                element.one("rake").number(),
                surface=surface,
                probabilities=element.numbers("probs_occur"),
                hypocentre=hypocentre,
            )

    def _stored(self, element: Element) -> Iterator[Rupture]:
        path, name = self.path.with_suffix(".hdf5"), element.attribute("id")
        with located(path.name):
            if element.tag == "multiFaultSource":
                rows = _columns(path, name, "mag", "rake", "probs_occur", "rupture_idxs")
                for magnitude, rake_deg, chances, names in zip(*rows, strict=True):
                    surface = self._joined(names.decode().split())
                    yield self._rupture(
                        round(magnitude, 2), rake_deg, surface=surface, probabilities=chances
                    )
                return
            *rows, points = _columns(
                path, name, "magnitude", "rake", "probs_occur", "hypocenter", "slice", "mesh3d"
            )
            for magnitude, rake_deg, chances, hypocentre, (first, stop) in zip(*rows, strict=True):
                yield self._rupture(
                    round(magnitude, 3),
                    rake_deg,
                    surface=PointCloud(tuple(map(tuple, points[first:stop]))),
                    probabilities=chances,
                    hypocentre=hypocentre,
                )

    def _rupture(
        self,
        magnitude: float,
        rake_deg: float,
        *,
        surface: Surface | PointCloud,
        probabilities: Sequence[float],
        hypocentre: Sequence[float] = (),
    ) -> Rupture:
        return Rupture(
            magnitude=magnitude,
            rake_deg=rake_deg,
            surface=surface,
            annual_rate=expected_count(tuple(probabilities)) / self._time_yr,
            probabilities=tuple(probabilities),
            hypocentre=tuple(hypocentre),
        )


def _columns(path: Path, source: str, *names: str) -> list[list[Any]]:
    """Arrays of a source's group. All but ``mesh3d`` have a row for each rupture."""
    import h5py

    try:
        with h5py.File(path, "r") as file:
            columns = {name: file[source][name][()].tolist() for name in names}
    except OSError:
        raise InputError(
            "the source has no ruptures, and this file cannot be read; put it beside the XML"
        ) from None
    except KeyError:
        raise InputError(f"it needs a group {source!r} that holds {', '.join(names)}") from None
    if len({len(rows) for name, rows in columns.items() if name != "mesh3d"}) > 1:
        raise InputError(f"the arrays of {source!r} differ in length; write the file again")
    return list(columns.values())
