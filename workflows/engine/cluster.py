"""Where tasks run: on this machine, on a scheduler that exists, or on Kubernetes."""

import logging
import socket
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hazard import InputError
from workflows.errors import RunError

if TYPE_CHECKING:
    from distributed import Client, Security


_LOOPBACK = "127.0.0.1"
_DASHBOARD_PORT = 8787
_ROUTES = "distributed.scheduler.http.routes"
_KNOCK_S = 40.0  # Dask gives the connection itself 30 s
_TLS_FILES = ("ca.crt", "tls.crt", "tls.key")


@dataclass(frozen=True)
class Cluster:
    """The choice of a Dask cluster. By default one starts on loopback, with a worker a core.

    Attributes:
        workers: how many to start here or, with `kubernetes`, the most to scale up to.
        scheduler: the address of a running scheduler, such as ``tls://host:8786``.
        tls: a folder that holds ``ca.crt``, ``tls.crt`` and ``tls.key``.
        kubernetes: a DaskCluster manifest, to be created for the run and removed after it.
        dashboard: whether to serve Dask's dashboard and save its performance report.
        wait_s: how long to wait for a cluster that is not up, or has no worker that can work.
    """

    workers: int | None = None
    scheduler: str | None = None
    tls: str | Path | None = None
    kubernetes: str | Path | None = None
    dashboard: bool = True
    wait_s: float = 600.0  # time to pull the image onto a new node

    def __post_init__(self) -> None:
        if self.workers is not None and self.workers < 1:
            raise InputError(f"--workers must be 1 or more, not {self.workers}")
        if not self.wait_s > 0:
            raise InputError(f"--wait must be a number of seconds above 0, not {self.wait_s:g}")
        if self.scheduler and (self.workers or self.kubernetes):
            raise InputError("--scheduler brings its own workers; drop --workers and --kubernetes")
        if self.tls and not (self.scheduler or "").startswith("tls://"):
            raise InputError(
                "--tls needs a scheduler that uses it; add --scheduler tls://HOST:PORT"
            )
        if self.kubernetes:
            from workflows.engine.kubernetes.manifest import read_manifest

            read_manifest(self.kubernetes)
        for name in _TLS_FILES if self.tls else ():
            if not Path(self.tls or "", name).is_file():
                raise InputError(
                    f"--tls: {self.tls} has no {name}; it needs {', '.join(_TLS_FILES)}"
                )

    @property
    def _is_remote(self) -> bool:
        return bool(self.scheduler or self.kubernetes)


@contextmanager
def connected(cluster: Cluster) -> Iterator["Client"]:
    """A client of the cluster. What is started here is stopped at the end."""
    from distributed import Client

    with ExitStack() as stack:
        if cluster._is_remote:
            stack.enter_context(_dask_log_diverted())
        if cluster.scheduler:
            _require_answer(cluster.scheduler, _security(cluster))
            address: Any = cluster.scheduler
        elif cluster.kubernetes:
            from workflows.engine.kubernetes.cluster import temporary_cluster

            address = stack.enter_context(
                temporary_cluster(cluster.kubernetes, cluster.workers, cluster.wait_s)
            )
            _require_answer(address, None)
        else:
            address = stack.enter_context(_local_cluster(cluster))
        client = Client(address, security=_security(cluster), set_as_default=False)
        stack.callback(client.close)
        yield client


def replace_threads_by_processes(client: "Client") -> None:
    """Give a local cluster a process for each of its threads. Tasks under way move over."""
    from distributed import Nanny

    ((threaded, count),) = client.nthreads().items()
    if count > 1:
        local = client.cluster
        local.new_spec = {"cls": Nanny, "options": {**local.new_spec["options"], "nthreads": 1}}
        local.scale(1 + count)
        client.wait_for_workers(1 + count)
        client.retire_workers([threaded], close_workers=True)


class _IntoOurLog(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        logging.getLogger("shelfquake").info("Dask: %s", record.getMessage())


@contextmanager
def _dask_log_diverted() -> Iterator[None]:
    """Dask prints tracebacks when a peer goes. The run says what matters of that in a line."""
    loggers = [logging.getLogger(name) for name in ("distributed", "distributed.client")]
    handlers = [logger.handlers for logger in loggers]
    for logger in loggers:
        logger.handlers = [_IntoOurLog()]
    try:
        yield
    finally:
        for logger, own in zip(loggers, handlers, strict=True):
            logger.handlers = own


def _require_answer(address: str, security: "Security | None") -> None:
    """Knock first: a `Client` that fails to connect holds up the exit for a minute."""
    import asyncio

    from distributed import Security, rpc

    async def knock() -> None:
        arguments = (security or Security()).get_connection_args("client")
        async with rpc(address, connection_args=arguments) as scheduler:
            await asyncio.wait_for(scheduler.identity(), _KNOCK_S)

    try:
        with ThreadPoolExecutor(1) as thread:  # a notebook's own thread already runs a loop
            thread.submit(asyncio.run, knock()).result()
    except (OSError, TypeError, ValueError, RuntimeError) as error:
        raise RunError(
            f"cannot join the scheduler at {address}; check the address, and that --tls gives a "
            f"certificate that it trusts ({error})"
        ) from error


def _security(cluster: Cluster) -> "Security | None":
    from distributed import Security

    if not cluster.tls:
        return None
    authority, certificate, key = (str(Path(cluster.tls, name)) for name in _TLS_FILES)
    return Security(
        tls_ca_file=authority,
        tls_client_cert=certificate,
        tls_client_key=key,
        require_encryption=True,
    )


@contextmanager
def _local_cluster(cluster: Cluster) -> Iterator[Any]:
    import dask
    from dask.system import CPU_COUNT
    from distributed import LocalCluster

    from workflows.engine.dashboard import serve_when_opened

    route_modules = dask.config.get(_ROUTES)
    quiet = {
        "distributed.worker.profile.enabled": False,
        "distributed.admin.tick.interval": "500ms",
        "distributed.admin.system-monitor.gil.enabled": False,
        "distributed.admin.large-graph-warning-threshold": "1GB",
        _ROUTES: [],  # they import bokeh
        "distributed.worker.http.routes": [],
    }
    with (
        dask.config.set(quiet),
        _main_module_hidden(),
        LocalCluster(
            n_workers=1,
            threads_per_worker=cluster.workers or CPU_COUNT,
            processes=False,
            host=_LOOPBACK,
            protocol="tcp://",
            dashboard_address=f"{_LOOPBACK}:{_dashboard_port() if cluster.dashboard else 0}",
            scheduler_kwargs={"dashboard": False},
            memory_limit=0,
            silence_logs=logging.CRITICAL,
        ) as local,
    ):
        if cluster.dashboard:
            serve_when_opened(local.scheduler, route_modules)
        yield local


def _dashboard_port() -> int:
    """Dask's usual port if it is free, else 0, which asks for any."""
    with socket.socket() as probe:
        try:
            probe.bind((_LOOPBACK, _DASHBOARD_PORT))
        except OSError:
            return 0
    return _DASHBOARD_PORT


@contextmanager
def _main_module_hidden() -> Iterator[None]:
    """Keep new processes from running the user's script again, as multiprocessing would."""
    main = vars(sys.modules["__main__"])
    hidden: dict[str, Any] = {name: main[name] for name in ("__file__", "__spec__") if name in main}
    main.pop("__file__", None)
    main["__spec__"] = None
    try:
        yield
    finally:
        main.update(hidden)
