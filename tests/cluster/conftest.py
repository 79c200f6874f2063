"""One deployment, and one clean local run to compare all others with."""

from pathlib import Path

import pytest

from tests.cluster.servers import Deployment
from tests.cluster.stores import STUDY, tables
from workflows import Cluster, run_study


@pytest.fixture(scope="session")
def clean(tmp_path_factory):
    """The tables of a run on this machine."""
    from fsspec.implementations.local import LocalFileSystem

    out: Path = tmp_path_factory.mktemp("clean")
    run_study(STUDY, out, Cluster(workers=1, dashboard=False))
    return tables(LocalFileSystem(), str(out))


@pytest.fixture(scope="module")
def _started(tmp_path_factory, clean):
    with Deployment(tmp_path_factory.mktemp("deployment")) as started:
        yield started


@pytest.fixture
def deployment(_started):
    _started.revive()
    return _started
