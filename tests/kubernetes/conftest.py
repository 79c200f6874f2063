"""One control plane, one small study, and its tables from a run on this machine."""

import shutil
from pathlib import Path

import obspy
import pytest
from fsspec.implementations.local import LocalFileSystem

from tests.cluster.stores import tables

RECORDS = sorted(Path(obspy.__file__).parent.glob("signal/tests/data/BW.UH?._.*.cut.slist.gz"))


@pytest.fixture(scope="session")
def _started(tmp_path_factory):
    from tests.kubernetes.control_plane import ControlPlane

    with ControlPlane(tmp_path_factory.mktemp("kubernetes")) as plane:
        plane.start()
        yield plane


@pytest.fixture
def plane(_started):
    """No test may leave a cluster behind."""
    yield _started
    _started.until_no_cluster()


@pytest.fixture(scope="session")
def study(tmp_path_factory):
    """It has a pattern of waveform files, and a table outside its own folder."""
    folder = tmp_path_factory.mktemp("project") / "study"
    (folder / "records").mkdir(parents=True)
    shutil.copy(RECORDS[0], folder / "records")
    (folder.parent / "sites.csv").write_text("name,longitude,latitude\nquay,49,45\npier,49.5,45\n")
    return Path(shutil.copy(Path(__file__).with_name("study.toml"), folder))


@pytest.fixture
def idle_study(tmp_path):
    """The cheapest to plan, for runs that never get as far as a task."""
    (tmp_path / "study.toml").write_text(
        '[targets.code]\nkind = "eurocode"\npga_g = 0.2\nground = "B"\n'
    )
    return tmp_path / "study.toml"


@pytest.fixture(scope="session")
def local_tables(_started, study, tmp_path_factory):
    """The tables of a run on this machine."""
    out = tmp_path_factory.mktemp("local")
    run = _started.shelfquake("run", study, "--out", out, "--workers", 1)
    assert run.wait() == 0, run.output
    found = tables(LocalFileSystem(), str(out))
    assert {"availability.csv", "hazard_curves.csv"} <= found.keys()
    return found
