"""Stages that do not need one another share the cluster, and fail as they would in turn."""

import importlib
import re
import signal
import threading
import time
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import pytest
from dask.utils import key_split

from workflows import Cluster, RunError, open_results
from workflows.engine.cluster import connected
from workflows.engine.fan_out import dashboard_name
from workflows.engine.imports import import_in_turns
from workflows.engine.run import run_stages
from workflows.engine.stage import Stage

TWO = Cluster(2, dashboard=False)
PATIENCE_S = 60
EVENTS = {}


@pytest.fixture(autouse=True)
def _events():
    EVENTS.update({name: threading.Event() for name in ("a", "b", "never")})
    yield
    EVENTS["never"].set()


def meet(name, awaited, ending):
    """Workers are threads of this process."""
    EVENTS[name].set()
    assert EVENTS[awaited].wait(PATIENCE_S)
    if ending == "fails":
        raise RunError(f"{name} broke")
    if ending == "interrupts":
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)


@dataclass(frozen=True)
class Meeting(Stage):
    label: str
    awaited: str
    ending: str = ""
    needs: tuple[str, ...] = ()

    @property
    def name(self):
        return self.label

    def size(self):
        return "one task"

    def run(self, work):
        try:
            work.map(meet, [self.label], self.awaited, self.ending)
        finally:
            if self.awaited == "never":  # or the cluster would wait for its task
                EVENTS["never"].set()
        work.write_file(f"{self.label}.txt", self.label)


def states(folder):
    return open_results(folder).status()["state"].tolist()


def test_two_stages_that_wait_for_one_another_both_end(tmp_path):
    run_stages([Meeting("a", "b"), Meeting("b", "a")], tmp_path, TWO)
    assert states(tmp_path) == ["done", "done"]


def test_a_failure_lets_earlier_stages_finish(tmp_path):
    with pytest.raises(RunError, match="b broke"):
        run_stages([Meeting("a", "b"), Meeting("b", "a", "fails")], tmp_path, TWO)
    assert states(tmp_path) == ["done", "failed"]


def test_a_failure_stops_later_stages_and_none_begins(tmp_path):
    stages = [Meeting("a", "b", "fails"), Meeting("b", "never"), Meeting("c", "a", needs=("b",))]
    with pytest.raises(RunError, match="a broke"):
        run_stages(stages, tmp_path, TWO)
    assert states(tmp_path) == ["failed", "interrupted", "waiting"]


def test_of_two_failures_the_first_in_the_study_is_told(tmp_path):
    with pytest.raises(RunError, match="a broke"):
        run_stages([Meeting("a", "b", "fails"), Meeting("b", "a", "fails")], tmp_path, TWO)


def test_ctrl_c_ends_all_stages_and_frees_the_store(tmp_path, request):
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell may ignore it
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, inherited))
    with pytest.raises(KeyboardInterrupt):
        run_stages([Meeting("a", "b", "interrupts"), Meeting("b", "never")], tmp_path, TWO)
    assert states(tmp_path)[1] == "interrupted"
    assert not (tmp_path / "run/lease.json").exists()


@pytest.mark.parametrize("name", ["psha", "site-hazard", "motions-sle2", "target-a-0p1s"])
def test_the_dashboard_names_a_task_after_its_whole_stage(name):
    shown = key_split((f"{dashboard_name(name)}-{'0123abcd' * 4}", 1, 0))
    assert shown.replace("_", "-") == name


@pytest.mark.needs("bokeh")
def test_the_local_dashboard_answers_from_its_first_request():
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with connected(Cluster(1)) as client:
        link = client.dashboard_link
        assert re.fullmatch(r"http://127\.0\.0\.1:\d+/status", link)
        assert b"Dask Diagnostic UI" in direct.open(link).read()
        assert direct.open(link.replace("status", "health")).read() == b"ok"


def test_two_threads_may_enter_a_package_by_different_modules(tmp_path, monkeypatch):
    """As they do numba, whose modules import one another."""
    (tmp_path / "knot").mkdir()
    sources = {
        "__init__": "import time; time.sleep(0.3)\nFIRST = 7\nfrom knot.core import VALUE",
        "core": "from knot import FIRST\nVALUE = FIRST",
    }
    for name, text in sources.items():
        (tmp_path / f"knot/{name}.py").write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    import_in_turns()

    def entered(name, delay_s):
        time.sleep(delay_s)
        return importlib.import_module(name).VALUE

    with ThreadPoolExecutor(2) as threads:
        assert list(threads.map(entered, ["knot", "knot.core"], [0, 0.1])) == [7, 7]
