"""The last stage of a run: the report."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from workflows._build import build
from workflows.report._content import Language
from workflows.stages._stage import Stage
from workflows.stages._work import Work
from workflows.study._study import Heading

REPORT = "report.html"


@dataclass(frozen=True)
class ReportStage(Stage):
    """Gathers each stage's section into one page."""

    stages: Sequence[Stage] = field(compare=False)  # they count through `needs`
    heading: Heading
    source: str = ""  # the study file's text, or the command
    input_cautions: tuple[str, ...] = ()

    name = "report"

    @property
    def needs(self) -> tuple[str, ...]:
        return tuple(stage.name for stage in self.stages)

    def size(self) -> str:
        return "one page"

    def run(self, work: Work) -> None:
        from workflows.report._figures import report_style
        from workflows.report._page import page

        say = Language(self.heading.language)
        records = [work.results._records[name] for name in self.needs]
        warnings = [(say("inputs", "исходные данные"), text) for text in self.input_cautions]
        warnings += [(record.name, text) for record in records for text in record.cautions]
        with report_style():
            sections = [stage.report(work.results, say) for stage in self.stages]
            text = page(
                filter(None, sections),
                say,
                heading=self.heading,
                warnings=warnings,
                software=build(),
                keys={record.name: record.key for record in records},
                source=self.source,
            )
        work.write_file(REPORT, text)
