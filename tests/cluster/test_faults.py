"""Whatever breaks, the same command finishes the study, keeps its work and gives the same tables.

SHELFQUAKE_KILLS sets the number of random kills beyond one of each kind.
"""

import os
import random
import shlex
import signal
import subprocess

import pytest
from fsspec.implementations.local import LocalFileSystem

from tests.cluster.servers import BIN, wait_for
from tests.cluster.stores import STUDY, finished_tasks, tables

pytestmark = pytest.mark.needs("weed", "trustme")

VICTIMS = ("worker", "scheduler", "client", "interrupt", "s3")
KILLS = [
    *((victim, seed) for seed, victim in enumerate(VICTIMS)),
    *(
        (random.Random(seed).choice(VICTIMS), seed)
        for seed in range(100, 100 + int(os.environ.get("SHELFQUAKE_KILLS", 0)))
    ),
]


@pytest.fixture(scope="module")
def finished(_started):
    """The address of an undisturbed run."""
    out = "s3://shelfquake/undisturbed"
    assert _started.shelfquake("run", STUDY, "--out", out).wait() == 0
    return out


@pytest.mark.parametrize(("victim", "seed"), KILLS)
def test_a_kill(finished, deployment, clean, victim, seed):
    store, out, chance = deployment.filesystem, f"s3://shelfquake/kill-{seed}", random.Random(seed)
    moment = chance.randrange(1, len(finished_tasks(store, finished)) - 2)
    client = deployment.shelfquake("run", STUDY, "--out", out)
    wait_for(lambda: len(finished_tasks(store, out)) >= moment, "the moment of the fault")
    assert client.is_running

    if victim == "interrupt":
        client.popen.send_signal(signal.SIGINT)
    elif victim == "worker":
        chance.choice(deployment.workers).kill()
    else:
        {"scheduler": deployment.scheduler, "client": client, "s3": deployment.s3}[victim].kill()
    if victim == "s3":
        deployment.revive()
    status = client.wait()
    assert "Traceback" not in client.output
    if victim == "worker":
        assert status == 0, client.output
    if status == 0:
        assert tables(store, out) == clean

    deployment.revive()
    kept = finished_tasks(store, out)
    assert len(kept) >= moment or victim == "s3"
    rerun = deployment.shelfquake("run", STUDY, "--out", out)
    assert rerun.wait() == 0, rerun.output
    assert tables(store, out) == clean
    assert kept.items() <= finished_tasks(store, out).items() or "again" in rerun.output


def test_lost_and_corrupted_objects(finished, deployment, clean):
    store, chance = deployment.filesystem, random.Random(7)
    for folder in ("archive.zarr", "results.zarr", "run/tasks", "tables"):
        sizes = store.find(f"{finished}/{folder}", detail=True)
        largest = sorted(sizes, key=lambda path: sizes[path]["size"])[-6:]
        lost, corrupted = chance.sample(largest, 2)
        store.rm_file(lost)
        content = bytearray(store.cat_file(corrupted))
        content[len(content) // 2] ^= 0x55
        store.pipe_file(corrupted, bytes(content))
    rerun = deployment.shelfquake("run", STUDY, "--out", finished)
    assert rerun.wait() == 0, rerun.output
    assert tables(store, finished) == clean


def test_a_full_disk(clean, tmp_path):
    private = ["unshare", "--user", "--map-root-user", "--mount", "sh", "-c"]
    (tmp_path / "disk").mkdir()
    mount = "mount -t tmpfs -o size=1m disk disk"
    probe = subprocess.run(shlex.join([*private, mount]), shell=True, cwd=tmp_path)
    if probe.returncode:
        pytest.skip("this system does not let a process mount a small disk of its own")
    run = shlex.join([str(BIN / "shelfquake"), "run", str(STUDY), "--out", "disk/out"])
    script = f"{mount}; {run} && exit 9; mount -o remount,size=1g disk; {run}; cp -r disk/out ."
    done = subprocess.run([*private, script], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "the disk is full" in done.stderr
    assert "Traceback" not in done.stderr
    assert tables(LocalFileSystem(), str(tmp_path / "out")) == clean
