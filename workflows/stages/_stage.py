"""What every stage is."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, ClassVar

if TYPE_CHECKING:
    from workflows.report._content import Language, Section
    from workflows.stages._work import Work
    from workflows.storage._results import Results


class Stage(ABC):
    """One step of a study: a frozen dataclass of its settings and its parsed inputs.

    Its key is the hash of those fields, of `version`, and of the keys of the stages that it
    needs. A stage whose key has a completion record is not run again.
    """

    version: ClassVar[int] = 1
    """Raise this when the method's results change, so that stored ones are recomputed."""

    @property
    @abstractmethod
    def name(self) -> str:
        """Its name in `status`, on the dashboard and in the store."""

    @property
    def needs(self) -> tuple[str, ...]:
        """The stages whose results it reads."""
        return ()

    @abstractmethod
    def size(self) -> str:
        """The size of the work in a few words, for `check`."""

    @abstractmethod
    def run(self, work: "Work") -> None:
        """Fan the work out, and store its results."""

    def is_intact(self, results: "Results") -> bool:
        """Whether what it keeps outside its completion record, such as an archive, is whole."""
        return True

    def report(self, results: "Results", say: "Language") -> "Section | None":
        """Its part of the report."""
        return None
