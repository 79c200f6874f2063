"""The Shelfquake service: studies, stages, stores and reports. The science is in `hazard`."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from workflows._api import check_study, run_study
    from workflows._errors import RunError
    from workflows.cluster import Cluster
    from workflows.examples import copy_example
    from workflows.storage._results import Results, open_results
    from workflows.storage.archive import Archive

__all__ = [
    "Archive",
    "Cluster",
    "Results",
    "RunError",
    "check_study",
    "copy_example",
    "open_results",
    "run_study",
]

# Imported on first use, so that the command line answers at once.
_HOMES = {
    "Archive": "storage.archive",
    "Cluster": "cluster",
    "Results": "storage._results",
    "RunError": "_errors",
    "check_study": "_api",
    "copy_example": "examples",
    "open_results": "storage._results",
    "run_study": "_api",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
