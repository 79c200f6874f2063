"""The source models of an OpenQuake job, less the sources that its keys leave out."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from hazard._cautions import caution
from hazard._errors import InputError
from hazard.formats.nrml._departures import RATES_DIVIDED_BY_TIME
from hazard.formats.nrml._ini import Ini
from hazard.formats.nrml._source_tree import read_source_tree
from hazard.formats.nrml._sources import KnownSources, sources_in
from hazard.formats.nrml._xml import read_nrml
from hazard.formats.tables import read_text
from hazard.psha import SourceModel
from hazard.sources.listed import ListedSource
from hazard.sources.sources import AreaSource, PointSource, Source, SourceGroup

_REGION = re.compile(r"""tectonicRegion\s*=\s*["']([^"']*)""")


class SourceFiles:
    """Reads each file of sources once, however many branches name it."""

    def __init__(self, ini: Ini) -> None:
        self._ini = ini
        self._names = set(ini.text("source_id", "").replace(",", " ").split())
        self._tags = set(ini.text("source_nodes", "").replace(",", " ").split())
        self._discarded = {name.strip() for name in ini.text("discard_trts", "").split(",")} - {""}
        self._shifts, self._infers = ini.switch("shift_hypo"), ini.switch("infer_occur_rates")
        self._sources: dict[Path, list[Source]] = {}
        self._known: KnownSources = {}
        self._of_other_kinds: set[str] = set()

    def source_models(self) -> tuple[SourceModel, ...]:
        """Those of the job's logic tree, or of its one file."""
        ini = self._ini
        if "source_model_file" in ini and "source_model_logic_tree_file" not in ini:
            whole: tuple[SourceModel, ...] = (
                SourceModel(tuple(self._read(ini.file("source_model_file")))),
            )
        else:
            tree = ini.file("source_model_logic_tree_file")
            whole = read_source_tree(
                tree, self._read, every_change=ini.switch("apply_every_change")
            )
        models = tuple(map(self._pruned, whole))
        for name in self._names - {source.name for model in models for source in model.versions()}:
            raise InputError(f"{ini.place('source_id')}: there is no source {name!r}")
        return models

    def regions(self) -> list[str]:
        """The tectonic regions that the files name, even those files that could not be read."""
        named = []
        for path in self._sources:
            with suppress(InputError):
                named += _REGION.findall(read_text(path))
        return [region for region in dict.fromkeys(named) if region not in self._discarded]

    def _read(self, path: Path, companions: Sequence[Path] = ()) -> list[Source]:
        if not self._sources.setdefault(path, []):
            step = self._ini.number("width_of_mfd_bin", math.inf)
            sources = sources_in(path, step, companions=companions, known=self._known)
            self._sources[path] = [self._adjusted(source) for source in sources]
            if self._tags and sources:
                model = read_nrml(path, "sourceModel")
                self._of_other_kinds |= {
                    element.attributes.get("id", "")
                    for group in (model, *model.all("sourceGroup"))
                    for element in group.children
                    if element.tag.endswith("Source") and element.tag not in self._tags
                }
        return self._sources[path]

    def _adjusted(self, source: Source) -> Source:
        if isinstance(source, SourceGroup):
            return replace(source, members=tuple(map(self._adjusted, source.members)))
        if self._shifts and isinstance(source, AreaSource | PointSource):
            return replace(source, style=replace(source.style, shifts_hypocentres=True))
        if self._infers and isinstance(source, ListedSource) and source.is_multi_fault:
            if source.time_yr != 1:
                caution(RATES_DIVIDED_BY_TIME, years=source.time_yr)
            return source.as_poissonian()
        return source

    def _pruned(self, model: SourceModel) -> SourceModel:
        def kept(source: Source) -> list[Source]:
            is_wanted = not self._names or source.name in self._names
            is_dropped = source.region in self._discarded or source.name in self._of_other_kinds
            return [source] if is_wanted and not is_dropped else []

        pruned = model.with_each(kept)
        in_use = (choice for choice in pruned.choices if any(each.sources for each in choice))
        return replace(pruned, choices=tuple(in_use))
