"""What the hazard stages share, and their links to the study's catalogue and model."""

from dataclasses import dataclass, replace

from hazard.gmm import GroundMotionModel
from hazard.gmm.derived import originals, with_originals
from hazard.gmm.regional import StandIn
from hazard.psha import Calculation, LogicTree, Sites
from hazard.psha.sharing import Sharing
from hazard.sources.regional import AwaitedBackground
from workflows.engine.stage import Stage
from workflows.stages.catalogue.outputs import RecurrenceOutput
from workflows.stages.model.outputs import ModelOutput
from workflows.stages.psha.background import is_linked, with_catalogue
from workflows.storage.results import Results


@dataclass(frozen=True, kw_only=True)
class SourceStage(Stage):
    """A stage that takes a logic tree to some sites."""

    calculation: Calculation  # with stand-ins for what `linked` puts in
    sites: Sites
    illustrative: bool
    sharing: Sharing = Sharing()  # noqa: RUF009 - it is frozen

    section = "psha"
    uses_rates = True

    @property
    def needs(self) -> tuple[str, ...]:
        links = {RecurrenceOutput.stage: self._awaits_rates, ModelOutput.stage: self._awaits_model}
        return tuple(stage for stage, is_awaited in links.items() if is_awaited)

    def linked(self, results: Results) -> Calculation:
        """The calculation as it is run: `settled`, and with no earthquake in two sources."""
        whole = self.settled(results)
        return replace(whole, tree=self.sharing.applied_to(whole.tree, whole.steps))

    def settled(self, results: Results) -> Calculation:
        """The calculation, with what the study's catalogue and its own model have given."""
        tree = self.calculation.tree
        if self._awaits_rates:
            tree = with_catalogue(tree, results)
        if self._awaits_model:
            tree = _with_model(tree, ModelOutput.fitted(results))
        return replace(self.calculation, tree=tree)

    def is_simulated(self, results: Results) -> bool:
        """Whether a model or a rate of it comes from simulated records."""
        by_model = any(model.simulated for model in self.calculation.tree.used_models)
        return by_model or (self._awaits_rates and RecurrenceOutput().law(results).simulated)

    @property
    def _awaits_rates(self) -> bool:
        return any(
            isinstance(source, AwaitedBackground) or (self.uses_rates and is_linked(source))
            for source, _ in self.calculation.tree.sources()
        )

    @property
    def _awaits_model(self) -> bool:
        return any(
            isinstance(each, StandIn)
            for model in self.calculation.tree.used_models
            for each in originals(model)
        )


def _with_model(tree: LogicTree, fitted: GroundMotionModel) -> LogicTree:
    def settled(model: GroundMotionModel) -> GroundMotionModel:
        return fitted if isinstance(model, StandIn) else model

    models = {
        region: tuple(
            replace(branch, model=with_originals(branch.model, settled)) for branch in branches
        )
        for region, branches in tree.models.items()
    }
    return replace(tree, models=models)
