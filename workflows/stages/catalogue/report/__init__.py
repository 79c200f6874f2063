"""The report on [catalogue]."""

from workflows.report.stage import Reporters
from workflows.stages.catalogue.locate import LocateStage
from workflows.stages.catalogue.merge import MergeStage
from workflows.stages.catalogue.recurrence import RecurrenceStage
from workflows.stages.catalogue.report import locate, merge, recurrence, templates
from workflows.stages.catalogue.templates.stage import TemplateStage

REPORTS: Reporters = {
    MergeStage: merge.section,
    LocateStage: locate.section,
    TemplateStage: templates.section,
    RecurrenceStage: recurrence.section,
}
