"""A folder holds one run's results: whatever is killed, taken over, or dropped from the study."""

import itertools
import shutil
import threading
from dataclasses import dataclass

import pandas as pd
import pytest

from tests.workflows.toy import Powers, Total
from workflows import RunError, open_results
from workflows.engine.run import run_stages
from workflows.engine.stage import Stage
from workflows.storage import lease
from workflows.storage.datasets import Dataset
from workflows.storage.folder import Folder


@dataclass(frozen=True)
class Members(Stage):
    label: str = "design"
    count: int = 2
    version: str = "new"
    table: str = ""
    fails: bool = False
    needs: tuple[str, ...] = ()

    @property
    def name(self):
        return f"members-{self.label}"

    def size(self):
        return f"{self.count} files"

    def run(self, work):
        for number in range(self.count):
            work.write_file(f"motions/{self.label}/{number}.txt", self.version)
        if self.fails:
            raise RunError("the power went")
        work.write_table(self.table or self.label, pd.DataFrame({"version": [self.version]}))
        work.write_dataset(f"{self.label}/members", Dataset({}, {self.version: [self.count]}))


def results_in(folder):
    paths = {path.relative_to(folder).as_posix(): path for path in folder.rglob("*")}
    return {
        name: path.read_bytes() if path.is_file() else None
        for name, path in paths.items()
        if not name.startswith(("run", "retired", "shelfquake.json"))
    }


@pytest.fixture
def study(tmp_path):
    def run(*stages, out="out", reads=()):
        run_stages(stages, tmp_path / out, study_inputs=reads)
        return results_in(tmp_path / out)

    return run


def at_request(monkeypatch, number, action):
    """Call an action just before this thread's nth request to a store. Gives a test of whether."""
    retried, counter, done = Folder._retried, itertools.count(1), []

    def counted(*arguments):
        if threading.current_thread() is threading.main_thread() and next(counter) == number:
            done.append(number)
            action()
        return retried(*arguments)

    monkeypatch.setattr(Folder, "_retried", counted)
    return done


def test_a_stage_that_fails_shows_nothing_and_nothing_outdated_stays(study, tmp_path):
    study(Members(version="old"), Members("later", version="old"))
    with pytest.raises(RunError, match="the power went"):
        study(Members(fails=True), Members("later", needs=("members-design",)))
    assert results_in(tmp_path / "out") == {}
    assert not (tmp_path / "out/run/drafts").exists()


def test_a_writer_that_wakes_at_any_point_leaves_its_successors_results_alone(
    study, tmp_path, monkeypatch
):
    clean = study(Members(), out="clean")
    study(Members(count=1, version="first"), out="earlier")
    monkeypatch.setattr(lease, "_lives_here", lambda holder: False)
    for request in itertools.count(4):  # by then it has the lease
        out = f"out-{request}"
        shutil.copytree(tmp_path / "earlier", tmp_path / out)
        with monkeypatch.context() as patch:
            slept = at_request(patch, request, lambda out=out: study(Members(), out=out))
            try:
                study(Members(count=3, version="old"), out=out)
            except RunError as error:
                assert "taken over" in str(error)  # noqa: PT017
        if not slept:
            break
        assert results_in(tmp_path / out) == clean, request
        assert open_results(tmp_path / out).status()["state"].tolist() == ["done"], request
    assert request > 40


@pytest.mark.parametrize("label", ["design", "renamed"])
def test_a_kill_at_any_point_leaves_nothing_in_a_smaller_study(study, tmp_path, monkeypatch, label):
    def kill():
        patch.setattr(Folder, "_retried", lambda *arguments: pytest.exit("killed"))

    clean = study(Members(count=1), out="clean")
    monkeypatch.setattr(lease, "_lives_here", lambda holder: False)
    for request in itertools.count(1):
        out = f"out-{request}"
        with monkeypatch.context() as patch:
            killed = at_request(patch, request, kill)
            try:
                study(Members(label, count=3, version="old"), out=out)
            except (pytest.exit.Exception, RunError):
                assert killed
        assert study(Members(count=1), out=out) == clean, request
        if not killed:
            break
    assert request > 40


def test_what_a_study_no_longer_names_is_retired_with_one_warning(study, tmp_path, capsys):
    old = study(Members("draft"), Members())
    assert study(Members()) == study(Members(), out="clean")
    (retired,) = (tmp_path / "out/retired").iterdir()
    assert capsys.readouterr().err.count(f"members-draft; its results are now in {retired}") == 1
    moved = {name: content for name, content in old.items() if "draft" in name}
    assert moved.items() <= results_in(retired).items()
    assert open_results(tmp_path / "out").table_names == ["design"]


def test_commands_share_a_store_and_no_study_retires_their_results(study, tmp_path):
    study(Members())
    for label in ("detect", "locate"):
        run_stages([Members(label)], tmp_path / "out")
    study(Members("other"))
    assert open_results(tmp_path / "out").table_names == ["detect", "locate", "other"]


@pytest.mark.parametrize("read", ["tables/draft.csv", "motions/draft", "motions/*/*.txt"])
def test_results_that_the_study_reads_stay_for_as_long_as_it_does(study, tmp_path, read):
    study(Members("draft"))
    assert "tables/draft.csv" in study(Members(), reads=[str(tmp_path / "out" / read)])
    assert "tables/draft.csv" not in study(Members())


def test_a_table_that_another_command_replaces_is_retired_first(tmp_path):
    for label in ("first", "second"):
        results = run_stages([Members(label, version=label, table="shared")], tmp_path)
    assert results.table("shared")["version"].item() == "second"
    assert next(tmp_path.glob("retired/*/tables/shared.csv")).read_text() == "version\nfirst\n"


def test_run_retires_a_renamed_target_but_not_the_table_that_it_reads(shelfquake, tmp_path):
    def run(text):
        (tmp_path / "study.toml").write_text(text)
        outcome = shelfquake("run", tmp_path, "--out", tmp_path / "out")
        assert outcome.status == 0, outcome.err
        return {path.stem for path in tmp_path.glob("out/tables/target_*")}

    standard = 'kind = "standard"\nintensity = 7\n'
    assert run(f"[targets.a]\n{standard}[targets.b]\n{standard}") == {"target_a", "target_b"}
    from_b = '[targets.c]\nkind = "table"\nfile = "out/tables/target_b.csv"\n'
    assert run(from_b) == {"target_b", "target_c"}


def test_a_finished_report_outlives_the_record_of_a_stage_that_it_shows(shelfquake, tmp_path):
    (tmp_path / "study.toml").write_text('[targets.a]\nkind = "standard"\nintensity = 7\n')
    run = ("run", tmp_path, "--out", tmp_path / "out")
    assert shelfquake(*run).status == 0
    (tmp_path / "out/run/stages/target-a.json").unlink()
    assert shelfquake(*run).status == 0
    assert open_results(tmp_path / "out").status()["state"].tolist() == ["done", "done"]


def test_what_was_computed_from_a_replaced_stage_is_retired(tmp_path, cluster, capsys):
    run_stages([Powers(), Total()], tmp_path, cluster)
    assert "total" in run_stages([Powers()], tmp_path, cluster).table_names
    assert run_stages([Powers(exponent=3)], tmp_path, cluster).table_names == ["powers"]
    assert "a new powers outdates the stage total" in capsys.readouterr().err
    assert next(tmp_path.glob("retired/*/tables/total.csv")).read_text() == "total\n14\n"


def test_a_study_and_a_command_retire_what_they_replace_of_one_another(study, tmp_path):
    study(Members(version="study"))
    for version in ("first try", "command"):
        run_stages([Members(version=version)], tmp_path / "out")
    study(Members(version="new"))
    retired = {path.read_text() for path in tmp_path.glob("out/retired/*/motions/design/0.txt")}
    assert retired == {"study", "command"}


@pytest.mark.parametrize("path", ["tables/design.csv", "motions/design/0.txt"])
@pytest.mark.parametrize("has_run", [False, True], ids=["a user's own", "edited"])
def test_no_file_of_a_user_is_lost_under_a_result(study, tmp_path, capsys, path, has_run):
    if has_run:
        study(Members(version="old"))
    Folder.at(tmp_path / "out").write(path, b"mine")
    assert b"new" in study(Members())[path]
    (kept,) = tmp_path.glob("out/edited/**/*.*")
    assert kept.read_bytes() == b"mine"
    assert f"kept as {kept.relative_to(tmp_path / 'out')}" in capsys.readouterr().err
