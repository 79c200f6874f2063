"""The commands of the Compose file and the manifests, run against local processes.

Only what the platform would supply is filled in: host names, variables and mounted folders.
Their ports are fixed, so each test has a loopback address of its own.
"""

import re
import shutil
import urllib.request
from contextlib import ExitStack
from pathlib import Path

import obspy
import pandas as pd
import pytest
import s3fs

from tests.cluster.servers import SECRET, Process, environment, listens, wait_for
from tests.infra.manifests import built, compose_services, containers
from workflows import copy_example

pytestmark = pytest.mark.needs("weed", "kubectl")


class Platform(ExitStack):
    """Stands in for Docker or Kubernetes, and starts with the Compose file's S3 server."""

    def __init__(self, folder, host):
        super().__init__()
        self.folder, self.host = folder, host
        self.env = environment(f"http://{host}:8333")
        self.store = s3fs.S3FileSystem(
            key="tester", secret=SECRET, endpoint_url=f"http://{host}:8333", listings_expiry_time=0
        )
        self.servers = []

    def service(self, name):
        def local(word):
            word = re.sub(r"(^|=|//)(s3|scheduler)(?=$|:\d)", rf"\g<1>{self.host}", word)
            word = re.sub(r"(^|=)/(data|study)", rf"\1{self.folder}/\2", word)
            return word.replace("=eth0", "=lo")

        program, verb, *rest = compose_services()[name]["command"]
        head = ["weed", program, verb] if name == "s3" else [program, verb]
        return self._start(name, [*head, *map(local, rest)])

    def container(self, overlay, name):
        container = containers(overlay)[name]
        variables = {
            **built(overlay)["ConfigMap"]["data"],
            **{each["name"]: each.get("value", "") for each in container.get("env", [])},
            **dict.fromkeys(["LISTEN_ON", "POD_IP"], self.host),
            "DASK_SCHEDULER_ADDRESS": f"tcp://{self.host}:8786",
            "DASK_WORKER_NAME": "worker-0",
        }
        words = (re.sub(r"\$\((\w+)\)", lambda m: variables[m[1]], w) for w in container["command"])
        return self._start(
            name, [word.replace("shelfquake-scheduler", self.host) for word in words]
        )

    def start_store(self):
        (self.folder / "data").mkdir()
        self.service("s3")
        wait_for(lambda: listens(8333, self.host), "the store")

    def table(self, path):
        with self.store.open(path) as file:
            return pd.read_csv(file)

    def _start(self, name, command):
        process = Process(self.folder / f"{name}-folder", command, self.env)
        self.callback(process.kill)
        self.servers.append(process)
        return process

    def assert_private(self):
        for process in filter(lambda each: each.is_running, self.servers):
            assert all(host.startswith("127.") for host in process.listening_hosts)


def test_compose(tmp_path):
    copy_example("local-network", tmp_path / "study")
    with Platform(tmp_path, "127.0.0.21") as platform:
        platform.start_store()
        platform.service("scheduler")
        platform.service("worker")
        study = platform.service("study")
        assert study.wait() == 0, study.output
        assert len(platform.table("shelfquake/results/tables/detections.csv")) == 3
        platform.assert_private()


def test_the_study_job_and_the_daily_scan(tmp_path):
    copy_example("nuclear-site", tmp_path / "study")
    (tmp_path / "incoming").mkdir()
    for record in Path(obspy.__file__).parent.glob("signal/tests/data/BW.UH?._.*.cut.slist.gz"):
        shutil.copy(record, tmp_path / "incoming")
    with Platform(tmp_path, "127.0.0.22") as platform:
        platform.start_store()
        platform.container("study", "scheduler")
        platform.container("study", "worker")
        platform.store.put(f"{tmp_path}/study/", "shelfquake/study/", recursive=True)
        platform.store.put(f"{tmp_path}/incoming/", "shelfquake/platform/incoming/", recursive=True)

        for overlay, name in [("study", "study"), ("platform", "ingest"), ("platform", "detect")]:
            job = platform.container(overlay, name)
            assert job.wait() == 0, job.output
        assert platform.store.exists("shelfquake/study/results/report.html")
        assert len(platform.table("shelfquake/platform/scan/tables/detections.csv")) == 3

        probe = containers("study")["scheduler"]["readinessProbe"]["httpGet"]["path"]
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        assert direct.open(f"http://{platform.host}:8787{probe}").status == 200
        platform.assert_private()
