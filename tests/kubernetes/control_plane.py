"""Real etcd, API server, controller manager, Dask operator and S3 store, all on loopback."""

import json
import os
import ssl
import subprocess
import sys
import time
from contextlib import ExitStack, closing, suppress
from http.client import HTTPSConnection
from importlib.util import find_spec
from pathlib import Path
from urllib.parse import quote

import psutil
import yaml

from tests.cluster.servers import (
    HOST,
    ROOT,
    SECRET,
    Process,
    environment,
    issue_certificate,
    listens,
    open_bucket,
    s3_command,
)
from tests.kubernetes.kubelet import kubeconfig

HERE = Path(__file__).parent
MANIFESTS = ROOT / "infra" / "kubernetes"
CONTROLLERS = (
    "deployment,replicaset,job,ttl-after-finished,garbagecollector,serviceaccount,namespace"
)
GROUPS = {"admin": "system:masters", "operator": "operators", "engineer": "engineers"}
API_GROUPS = {"pods": "api", "services": "api", "jobs": "apis/batch", "deployments": "apis/apps"}
PATIENCE_S = 300
# Dozens of short processes start on few cores, so none compiles a module twice or profiles itself.
THRIFT = {
    "PYTHONDONTWRITEBYTECODE": "",
    "SHELFQUAKE_DASHBOARD": "false",
    "DASK_DISTRIBUTED__WORKER__PROFILE__ENABLED": "False",
    "DASK_DISTRIBUTED__ADMIN__TICK__INTERVAL": "500ms",
    "DASK_DISTRIBUTED__ADMIN__SYSTEM_MONITOR__INTERVAL": "5s",
    "DASK_DISTRIBUTED__ADMIN__SYSTEM_MONITOR__GIL__ENABLED": "False",
    "OMP_NUM_THREADS": "1",
}


class ControlPlane(ExitStack):
    """The namespace as docs/kubernetes.md sets it up. Commands run as its user `engineer`."""

    def __init__(self, folder):
        super().__init__()
        self.folder, self.keys, self.gates = folder, folder / "keys", folder / "gates"
        # Planes start side by side, so each has ports and addresses of its own. The ports lie
        # below those that the system hands out.
        self._slot = os.getpid() % 1000
        ports = range(10_000 + 20 * self._slot, 10_020 + 20 * self._slot)
        self.s3_port, self.api_port, *self._ports = [n for n in ports if not listens(n)][:11]
        self.server = f"https://{HOST}:{self.api_port}"
        self.env = {**environment(f"http://{HOST}:{self.s3_port}"), **THRIFT}
        self.servers, self._commands = [], 0

    def start(self):
        for folder in (self.gates, self.folder / "services"):
            folder.mkdir()
        self._write_keys()
        self._serve("s3", s3_command(self.s3_port, self._ports[2:]))
        self._start_api_server()
        self._install_operator()
        controllers = [
            *("kube-controller-manager", f"--kubeconfig={self.keys / 'admin'}"),
            *("--secure-port=0", "--leader-elect=false", f"--controllers={CONTROLLERS}"),
        ]
        self._serve("controllers", controllers)
        inside = {
            "PYTHONPATH": f"{HERE / 'inside'}{os.pathsep}{ROOT}",
            "TEST_SERVICES": str(self.folder / "services"),
        }
        operator = [
            *("kopf", "run", "--standalone", "--all-namespaces"),
            "--module=dask_kubernetes.operator.controller",
        ]
        self._serve("operator", operator, **inside, KUBECONFIG=str(self.keys / "operator"))
        kubelet = [sys.executable, HERE / "kubelet.py", self.server, self.keys]
        # Pods get the store's address and keys only from their manifests.
        no_keys = {name: "" for name in self.env if name.startswith("AWS_") and "KEY" in name}
        self._serve(
            "kubelet",
            [*kubelet, "admin", f"127.{64 + self._slot // 250}.{self._slot % 250}"],
            **inside,
            **no_keys,
        )
        self._set_up_namespace()
        self.until(
            lambda: listens(self.s3_port) and self.kubectl("get", "nodes", "-o=name"), "the servers"
        )
        self.until(self._make_bucket, "the bucket")

    def kubectl(self, *arguments, user="admin", text=None, check=True):
        command = ["kubectl", "-n", "shelfquake", "--cache-dir", self.folder / "cache", *arguments]
        env = {**self.env, "KUBECONFIG": str(self.keys / user)}
        done = subprocess.run(
            command, env=env, input=text, capture_output=True, text=True, timeout=PATIENCE_S
        )
        assert done.returncode == 0 or not check, done.stderr
        return done.stdout

    def listed(self, kinds, labels=""):
        """Asked for directly: kubectl is too costly to poll with."""
        found = []
        trust = ssl.create_default_context(cafile=self.keys / "ca.crt")
        with closing(
            HTTPSConnection(HOST, self.api_port, context=trust, timeout=PATIENCE_S)
        ) as api:
            for kind in kinds.split(","):
                group = API_GROUPS.get(kind, "apis/kubernetes.dask.org")
                path = f"/{group}/v1/namespaces/shelfquake/{kind}?labelSelector={quote(labels)}"
                api.request("GET", path, headers={"Authorization": "Bearer admin"})
                found += json.load(api.getresponse())["items"]
        return found

    def shelfquake(self, *arguments, **env):
        """Start a command on the engineer's laptop."""
        self._commands += 1
        command = [sys.executable, "-m", "workflows", *arguments]
        env = {**self.env, "KUBECONFIG": str(self.keys / "engineer"), **env}
        process = Process(self.folder / f"command-{self._commands}", command, env)
        self.callback(process.kill)
        return process

    def until(self, condition, what):
        """Wait for something. A failure shows what each server and pod has last said."""
        deadline = time.monotonic() + PATIENCE_S
        while not (outcome := condition()):
            if time.monotonic() > deadline or not all(each.is_running for each in self.servers):
                raise TimeoutError(f"gave up waiting for {what}\n{self.last_words()}")
            time.sleep(0.5)
        return outcome

    def until_no_cluster(self):
        kinds = "daskclusters,daskautoscalers,daskworkergroups,deployments,services"

        def is_gone():
            return not (
                self.listed(kinds)
                or self.listed("pods", "dask.org/component")
                or self.listed("jobs", "shelfquake/role=keeper")
            )

        self.until(is_gone, "the clusters to go")

    def last_words(self):
        outputs = sorted(self.folder.rglob("output.txt"), key=lambda path: path.stat().st_mtime)
        return "\n".join(
            f"== {path.parent.name}\n{path.read_text()[-1500:]}" for path in outputs[-10:]
        )

    def process_of(self, pod):
        return psutil.Process(int((self.folder / "kubelet/pods" / pod / "pid").read_text()))

    @property
    def store(self):
        import s3fs

        return s3fs.S3FileSystem(
            key="tester",
            secret=SECRET,
            endpoint_url=self.env["AWS_ENDPOINT_URL"],
            use_listings_cache=False,
        )

    def _make_bucket(self):
        with suppress(OSError):
            open_bucket(self.store)
            return True
        return False

    def _serve(self, name, command, **env):
        server = Process(self.folder / name, command, {**self.env, **env})
        self.servers.append(server)
        self.callback(_kill_with_children, server)

    def _write_keys(self):
        issue_certificate(self.keys)
        rows = [f"{user},{user},{user},{group}\n" for user, group in GROUPS.items()]
        (self.keys / "tokens.csv").write_text("".join(rows))
        for user in GROUPS:
            (self.keys / user).write_text(kubeconfig(self.server, str(self.keys / "ca.crt"), user))

    def _start_api_server(self):
        clients, peers = (f"http://{HOST}:{port}" for port in self._ports[:2])
        etcd = {
            "listen-client-urls": clients,
            "advertise-client-urls": clients,
            "listen-peer-urls": peers,
            "initial-advertise-peer-urls": peers,
            "initial-cluster": f"default={peers}",
            "unsafe-no-fsync": "true",
        }
        key = self.keys / "tls.key"
        api_server = {
            "etcd-servers": clients,
            "bind-address": HOST,
            "advertise-address": HOST,
            "secure-port": self.api_port,
            "endpoint-reconciler-type": "none",
            "authorization-mode": "RBAC",
            "token-auth-file": self.keys / "tokens.csv",
            "cert-dir": self.keys,
            "tls-cert-file": self.keys / "tls.crt",
            "tls-private-key-file": key,
            "service-account-key-file": key,
            "service-account-signing-key-file": key,
            "service-account-issuer": self.server,
            "service-cluster-ip-range": "10.96.0.0/24",
            "kubelet-preferred-address-types": "InternalIP",
        }
        for program, flags in {"etcd": etcd, "kube-apiserver": api_server}.items():
            self._serve(program, [program, *(f"--{flag}={value}" for flag, value in flags.items())])
        self.until(lambda: self.kubectl("get", "--raw=/readyz", check=False) == "ok", "the API")

    def _install_operator(self):
        """Its definitions and its role, from the chart in its wheel."""
        package = Path(find_spec("dask_kubernetes").origin).parent
        chart = package / "operator/deployment/helm/dask-kubernetes-operator"
        self.kubectl("create", "-f", chart / "crds")
        served = ("get", "--raw=/apis/kubernetes.dask.org/v1")
        kinds = [f'"{path.stem}s"' for path in (chart / "crds").iterdir()]
        self.until(
            lambda: all(kind in self.kubectl(*served, check=False) for kind in kinds), "the kinds"
        )
        lines = (chart / "templates/clusterrole.yaml").read_text().splitlines()
        role = yaml.safe_load("\n".join(line for line in lines if "{{" not in line))
        self.kubectl("create", "-f-", text=json.dumps({**role, "metadata": {"name": "operator"}}))
        self.kubectl(
            "create", "clusterrolebinding", "operator", "--clusterrole=operator", "--user=operator"
        )

    def _set_up_namespace(self):
        self.kubectl("apply", "-k", MANIFESTS / "base")
        keys = [
            f"--from-literal={name}={self.env[name]}"
            for name in ("AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY")
        ]
        self.kubectl("create", "secret", "generic", "shelfquake-s3", *keys)
        self.kubectl(
            "create", "rolebinding", "engineer", "--role=shelfquake-user", "--user=engineer"
        )
        self.configure(
            AWS_ENDPOINT_URL=self.env["AWS_ENDPOINT_URL"],
            DASK_DISTRIBUTED__WORKER__PRELOAD="['gate']",
            TEST_GATES=str(self.gates),
        )

    def configure(self, **settings):
        self.kubectl("patch", "configmap", "shelfquake", "-p", json.dumps({"data": settings}))


def _kill_with_children(server):
    """Each pod is a process group of its own, which the kubelet's end would leave running."""
    if server.is_running:
        parent = psutil.Process(server.popen.pid)
        parent.suspend()
        for child in parent.children(recursive=True):
            with suppress(psutil.NoSuchProcess):
                child.kill()
    server.kill()
