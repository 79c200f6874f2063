"""Real servers on loopback: an S3 store, and a Dask scheduler and workers that use TLS."""

import contextlib
import os
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

import psutil

ROOT = Path(__file__).resolve().parents[2]
BIN = Path(sys.executable).parent
# `make programs` installs etcd, Kubernetes and SeaweedFS here.
PROGRAMS = ROOT / ".programs" / "bin"
PATH = os.pathsep.join([str(PROGRAMS), str(BIN), os.environ["PATH"]])
HOST = "127.0.0.1"
SECRET = "a-secret-that-must-not-leak"


def free_ports(count):
    with contextlib.ExitStack() as stack:
        sockets = [stack.enter_context(socket.create_server((HOST, 0))) for _ in range(count)]
        return [each.getsockname()[1] for each in sockets]


def wait_for(condition, what, timeout_s=180):
    deadline = time.monotonic() + timeout_s
    while not (outcome := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited {timeout_s} s for {what}")
        time.sleep(0.05)
    return outcome


def listens(port, host=HOST):
    with socket.socket() as probe:
        return probe.connect_ex((host, port)) == 0


def open_bucket(filesystem):
    """Make the bucket, and wait until the store takes writes.

    A new SeaweedFS holds one of its first writes for some 15 s, which is when s3fs gives a request
    up. The abandoned write can then land after later ones, and spoil the lease of another run.
    """
    filesystem.mkdirs("shelfquake", exist_ok=True)
    for number in range(3):
        filesystem.pipe_file(f"shelfquake/probes/{number}", b"probe")


def environment(endpoint):
    """What every process gets: dummy keys and a loopback endpoint, and no other AWS setting.

    Its lines are not counted for coverage, which would slow each start.
    """
    inherited = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith(("AWS_", "KUBERNETES_", "COVERAGE_"))
        and not name.lower().endswith("_proxy")
    }
    return {
        **inherited,
        "PATH": PATH,
        "KUBECONFIG": os.devnull,
        "PYTHONPATH": str(ROOT),
        "AWS_ACCESS_KEY_ID": "tester",
        "AWS_SECRET_ACCESS_KEY": SECRET,
        "AWS_ENDPOINT_URL": endpoint,
        "AWS_EC2_METADATA_DISABLED": "true",
    }


class Process:
    """A program with a working folder of its own, which can be killed and started again."""

    def __init__(self, folder, command, env):
        self.folder, self.command, self.env = folder, [str(word) for word in command], env
        folder.mkdir(parents=True, exist_ok=True)
        self.start()

    def start(self):
        with (self.folder / "output.txt").open("ab") as output:
            self.popen = subprocess.Popen(
                self.command,
                cwd=self.folder,
                env={**self.env, "TMPDIR": str(self.folder)},
                stdout=output,
                stderr=subprocess.STDOUT,
                start_new_session=True,
            )
        self._is_killed = False

    def kill(self):
        """End it with its children. The number of a process that has ended may be another's now."""
        is_anothers = not self.is_running and psutil.pid_exists(self.popen.pid)
        if not (self._is_killed or is_anothers):
            with contextlib.suppress(ProcessLookupError):
                os.killpg(self.popen.pid, signal.SIGKILL)
        self._is_killed = True
        self.popen.wait()

    def wait(self):
        try:
            return self.popen.wait(timeout=600)
        finally:
            self.kill()

    @property
    def is_running(self):
        return self.popen.poll() is None

    @property
    def output(self):
        return (self.folder / "output.txt").read_text()

    @property
    def listening_hosts(self):
        parent = psutil.Process(self.popen.pid)
        return {
            connection.laddr.ip
            for process in [parent, *parent.children(recursive=True)]
            for connection in process.net_connections()
            if connection.status == psutil.CONN_LISTEN
        }


class Deployment:
    """Workers that share nothing but an object store."""

    def __init__(self, folder):
        self.folder = folder
        self.s3_port, self.port, self.dashboard_port, *self._s3_inner_ports = free_ports(10)
        self.env = environment(f"http://{HOST}:{self.s3_port}")
        self.address = f"tls://{HOST}:{self.port}"
        self.tls = folder / "tls"
        self.processes = []

    def __enter__(self):
        try:
            issue_certificate(self.tls)
            self.s3 = self.launch("s3", self.s3_command())
            self.scheduler = self.launch("scheduler", self._scheduler_command())
            self.workers = [self.launch(f"worker-{n}", self.worker_command()) for n in (1, 2)]
            self.wait_until_ready()
            open_bucket(self.filesystem)
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *error):
        for process in self.processes:
            process.kill()

    def launch(self, name, command, **env):
        self.processes.append(Process(self.folder / name, command, {**self.env, **env}))
        return self.processes[-1]

    def shelfquake(self, *arguments, on_cluster=True, **env):
        """Start a command in a folder of its own, as if on another machine."""
        flags = ["--scheduler", self.address, "--tls", self.tls] if on_cluster else []
        command = ["shelfquake", *arguments, *flags]
        return self.launch(f"client-{len(self.processes)}", command, **env)

    def client(self):
        from distributed import Client

        from workflows.engine.cluster import Cluster, _security

        security = _security(Cluster(scheduler=self.address, tls=self.tls))
        return Client(self.address, security=security, set_as_default=False)

    @property
    def filesystem(self):
        import s3fs

        return s3fs.S3FileSystem(
            key="tester",
            secret=SECRET,
            endpoint_url=self.env["AWS_ENDPOINT_URL"],
            use_listings_cache=False,
        )

    @contextlib.contextmanager
    def workers_held_from(self, stage):
        """Keep the workers at a stage's first tasks. Gives a test of whether they are there."""
        release = self.folder / "release"
        release.unlink(missing_ok=True)
        with self.client() as client:
            client.run(_hold, stage, release)
            try:
                yield release.with_name("held").exists
            finally:
                release.touch()

    def revive(self):
        """Start whatever has died, as an orchestrator would."""
        if not self.scheduler.is_running:
            for worker in self.workers:
                worker.kill()
        for process in [self.s3, self.scheduler, *self.workers]:
            if not process.is_running:
                process.start()
        self.wait_until_ready()

    def wait_until_ready(self):
        wait_for(lambda: listens(self.s3_port) and listens(self.port), "the servers")
        with self.client() as client:
            wait_for(lambda: len(client.nthreads()) == len(self.workers), "the workers")

    def worker_command(self):
        return [
            *("dask", "worker", self.address, "--host", HOST, "--nthreads", "1", "--no-nanny"),
            *("--no-dashboard", "--dashboard-address", f"{HOST}:0", *self._tls_flags()),
        ]

    def _scheduler_command(self):
        return [
            *("dask", "scheduler", "--protocol", "tls", "--host", HOST, "--port", self.port),
            *("--dashboard-address", f"{HOST}:{self.dashboard_port}", *self._tls_flags()),
        ]

    def _tls_flags(self):
        files = {"ca-file": "ca.crt", "cert": "tls.crt", "key": "tls.key"}
        return [f"--tls-{flag}={self.tls / name}" for flag, name in files.items()]

    def s3_command(self):
        return s3_command(self.s3_port, self._s3_inner_ports)


def s3_command(port, inner_ports):
    """SeaweedFS, which needs seven more ports for its own parts."""
    parts = [f"{part}.port{rpc}" for part in ("master", "volume", "filer") for rpc in ("", ".grpc")]
    ports = zip([*parts, "s3.port.grpc"], inner_ports, strict=True)
    return [
        *("weed", "server", "-s3", "-dir=.", f"-ip={HOST}", f"-ip.bind={HOST}"),
        *("-master.telemetry=false", "-master.volumeSizeLimitMB=256", "-volume.max=100"),
        *(f"-s3.port={port}", "-s3.port.iceberg=0"),
        *(f"-{name}={inner}" for name, inner in ports),
    ]


def _hold(stage, release):
    from distributed import secede

    from workflows.storage.parts import Part

    save = Part.save

    def save_when_released(key, folder, *result):
        if folder.url.endswith(stage) and not release.exists():
            secede()  # so that other stages go on
            release.with_name("held").touch()
            wait_for(release.exists, "the release")
        return save(key, folder, *result)

    Part.save = save_when_released


def issue_certificate(folder):
    import trustme

    folder.mkdir(parents=True)
    authority = trustme.CA()
    certificate = authority.issue_cert(HOST)
    authority.cert_pem.write_to_path(folder / "ca.crt")
    certificate.cert_chain_pems[0].write_to_path(folder / "tls.crt")
    certificate.private_key_pem.write_to_path(folder / "tls.key")
