"""What a run does differently on S3: the store joins long files, and vouches for the outputs."""

import os
from dataclasses import dataclass

import numpy as np
import pytest

from workflows.engine.run import run_stages
from workflows.engine.stage import Stage
from workflows.engine.work import Work
from workflows.errors import DamagedError
from workflows.fingerprint import checksum
from workflows.storage.datasets import Dataset, Variable
from workflows.storage.folder import Folder
from workflows.storage.lease import Lease
from workflows.storage.outputs import move_drafts
from workflows.storage.regions import Region

pytestmark = pytest.mark.needs("weed", "trustme")

LONG = 5 * 2**20


def write_region(writer, region):
    writer.append_text("long.txt", str(region.start) * LONG)
    writer.append_text("short.txt", str(region.start))
    writer.write_dataset("rows", Dataset({"n": Variable(("row",), [region.start])}), region)
    for number in range(20):
        writer.write_file(f"motions/{region.start}-{number}.txt", str(number))


@dataclass(frozen=True)
class Many(Stage):
    name = "many"

    def size(self):
        return "three tasks"

    def run(self, work):
        work.write(write_region, Region.covering("row", 3, 1))


@pytest.fixture
def reads(deployment, monkeypatch):
    """The names of the objects that this process reads from the store."""
    import s3fs

    for name in os.environ.keys() - deployment.env.keys():
        monkeypatch.delenv(name)
    for name in filter(lambda name: name.startswith("AWS_"), deployment.env):
        monkeypatch.setenv(name, deployment.env[name])
    s3fs.S3FileSystem.clear_instance_cache()
    urls = []

    def noting(original):
        def noted(folder, path, *more):
            urls.append((folder / path).url)
            return original(folder, path, *more)

        return noted

    monkeypatch.setattr(Folder, "read", noting(Folder.read))
    monkeypatch.setattr(Folder, "download", noting(Folder.download))
    yield urls
    s3fs.S3FileSystem.clear_instance_cache()


def test_a_resume_downloads_only_what_has_changed(deployment, reads, cluster, capsys):
    def run():
        reads.clear()
        results = run_stages([Many()], out, cluster)
        paths = {url.removeprefix(f"{out}/") for url in reads}
        return results, {path for path in paths if path in results.records["many"].checksums()}

    out = "s3://shelfquake/many"
    results, _ = run()
    assert not any("long.txt" in url for url in reads)
    assert results.file("long.txt") == b"0" * LONG + b"1" * LONG + b"2" * LONG
    assert results.file("short.txt") == b"012"
    assert np.array_equal(results.dataset("rows")["n"], [0, 1, 2])
    assert not Folder(f"{out}/run/drafts").names()

    assert run()[1] == {"long.txt", "short.txt"}  # no one writer has seen all their bytes
    assert run()[1] == set()
    assert "many: up to date" in capsys.readouterr().err

    deployment.filesystem.pipe_file(f"{out}/motions/1-7.txt", b"8")
    results, downloaded = run()
    assert (downloaded, results.file("motions/1-7.txt")) == ({"motions/1-7.txt"}, b"7")
    assert list(deployment.filesystem.cat(f"{out}/edited/motions/*").values()) == [b"8"]


def test_a_draft_that_was_damaged_is_mended_by_the_next_run(reads, cluster, monkeypatch):
    def spoil_and_move(work, move=Work.move_drafts):
        work._drafts.write("motions/0-3.txt", b"4")
        move(work)

    out = "s3://shelfquake/spoilt"
    with monkeypatch.context() as patch:
        patch.setattr(Work, "move_drafts", spoil_and_move)
        run_stages([Many()], out, cluster)
    assert run_stages([Many()], out, cluster).file("motions/0-3.txt") == b"3"


def test_a_task_that_moves_drafts_may_run_twice(reads):
    folder = Folder("s3://shelfquake/moved")
    checksums = {name: checksum(name.encode()) for name in "abc"}
    with Lease(folder / "run") as lease:
        drafts, store = lease.fence.drafts, lease.fence.around(folder)
        for name in checksums:
            drafts.write(name, name.encode())
        drafts.move("b", folder)
        move_drafts(checksums, drafts, store)
        assert [folder.read(name) for name in checksums] == [b"a", b"b", b"c"]
        folder.write("b", b"another")
        with pytest.raises(DamagedError):
            move_drafts(checksums, drafts, store)
