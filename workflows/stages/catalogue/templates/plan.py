"""From the keys of [detect.templates] to its stage."""

from dataclasses import replace

from hazard._errors import located
from hazard.monitoring.events.screening import screen_picks
from workflows.engine.stage import Stage
from workflows.stages.catalogue.inputs import given_picks
from workflows.stages.catalogue.locate import LocateStage
from workflows.stages.catalogue.outputs import PICKED, EventsOutput
from workflows.stages.catalogue.templates.stage import TemplateStage
from workflows.stages.detect.outputs import requested_templates
from workflows.study.study import Study


def with_templates(study: Study, location: LocateStage) -> tuple[list[Stage], EventsOutput]:
    """Location, then template matching if it is asked for; and the catalogue that they make."""
    request = requested_templates(study)
    if request is None:
        return [location], EventsOutput()
    picks = None
    if request.picks:
        picks = given_picks(request.picks)
        with located(request.picks):
            picks = screen_picks(picks, location.stations)
    matching = TemplateStage(
        matcher=request.matcher,
        events=request.events,
        picks=picks,
        channels=request.channels,
        model=location.model,
        locator=location.settings,
    )
    return [replace(location, prefix=PICKED), matching], matching.output
