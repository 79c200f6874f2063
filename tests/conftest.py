"""Fixtures for all tests."""

import io
import os
import shutil
import sys
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

import pandas as pd
import pytest

pytest_plugins = ["tests.signatures"]

ROOT = Path(__file__).resolve().parent.parent
PROGRAMS = os.pathsep.join(
    [str(ROOT / ".programs" / "bin"), str(Path(sys.executable).parent), os.environ["PATH"]]
)

os.environ["SHELFQUAKE_DASHBOARD"] = "false"
os.environ["AWS_EC2_METADATA_DISABLED"] = "true"
# No test may reach the cluster of whoever runs it.
os.environ["KUBECONFIG"] = os.devnull
for variable in [name for name in os.environ if name.startswith("KUBERNETES_")]:
    del os.environ[variable]


def absent(message):
    """Skip a test that lacks something, except in CI, where nothing may be left out."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(message)


def pytest_runtest_setup(item):
    for mark in item.iter_markers("needs"):
        for name in mark.args:
            if not find_spec(name) and not shutil.which(name, path=PROGRAMS):
                absent(f"{name} is not installed; `.ci/run` installs it")


@pytest.fixture(scope="session")
def reference():
    """The folder of real records and other programs' answers, which is not part of the project."""
    folder = Path(os.environ.get("SHELFQUAKE_REFERENCE", ROOT.parent / "shared" / "reference"))
    if not folder.is_dir():
        absent(f"no reference data at {folder}; set SHELFQUAKE_REFERENCE")
    return folder


@dataclass(frozen=True)
class Outcome:
    """What a command gave."""

    status: int
    out: str
    err: str

    def table(self):
        return pd.read_csv(io.StringIO(self.out))


@pytest.fixture
def shelfquake(capsys):
    """Runs a command in this process: ``shelfquake("check", path).status``."""
    from workflows.cli.app import execute

    def run(*arguments):
        capsys.readouterr()
        status = execute([str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def cluster():
    """A local cluster that starts quickly, for `run_stages` and `run_study`."""
    from workflows import Cluster

    return Cluster(workers=1, dashboard=False)
