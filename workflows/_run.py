"""Runs stages in order into a result store, doing only what is missing or changed."""

import logging
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

from threadpoolctl import threadpool_limits

from hazard import InputError
from hazard._cautions import collected_cautions
from workflows._build import build
from workflows._errors import DamagedError, RunError
from workflows._executor import Executor
from workflows._fingerprint import fingerprint
from workflows._progress import Progress
from workflows.cluster import Cluster
from workflows.stages._stage import Stage
from workflows.stages._work import Work
from workflows.storage._folder import Folder
from workflows.storage._lease import Lease
from workflows.storage._records import StageRecord
from workflows.storage._results import FORMAT, FORMAT_VERSION, MARKER, Results, read_marker
from workflows.storage._writer import outputs_intact, remove_outputs

_REPAIRS = 100

log = logging.getLogger("shelfquake")


def run_stages(stages: Iterable[Stage], out: str | Path, cluster: Cluster | None = None) -> Results:
    """Bring the store at `out` up to date with the stages."""
    ordered = in_order(stages)
    keys = stage_keys(ordered)
    folder = Folder.at(out)
    if folder.is_local and Path(folder.url).is_file():
        raise InputError(f"{out}: this is a file; give a folder for the results")
    read_marker(folder)
    progress = Progress()
    started = datetime.now(UTC)
    with progress.displayed(), Lease(folder / "run") as lease, threadpool_limits(1):
        try:
            provenance = {"started": f"{started:%Y-%m-%dT%H:%M:%SZ}", "software": build()}
            marker = {"format": FORMAT, "format_version": FORMAT_VERSION, **provenance}
            folder.write_json(MARKER, {**marker, "stages": keys})
            _Run(Results(folder), keys, lease, progress).update(ordered, cluster or Cluster())
        finally:
            with suppress(RunError):
                name = f"run/logs/{started:%Y%m%dT%H%M%S.%fZ}.log"
                folder.write(name, "".join(line + "\n" for line in progress.log_lines).encode())
    return Results(folder)


def in_order(stages: Iterable[Stage]) -> list[Stage]:
    """The stages as they were given, except that each follows those that it needs."""
    by_name = {stage.name: stage for stage in stages}
    for stage in by_name.values():
        for name in set(stage.needs) - by_name.keys():
            raise InputError(f"the stage {stage.name} needs {name}; add that to the study")
    try:
        TopologicalSorter({name: stage.needs for name, stage in by_name.items()}).prepare()
    except CycleError as error:
        raise InputError(f"these stages need one another: {', '.join(error.args[1])}") from None
    ordered: dict[str, Stage] = {}

    def place(name: str) -> None:
        for needed in by_name[name].needs:
            if needed not in ordered:
                place(needed)
        ordered[name] = by_name[name]

    for name in by_name:
        place(name)
    return list(ordered.values())


def stage_keys(ordered: Sequence[Stage]) -> dict[str, str]:
    """Each stage's hash: of its inputs, its method's version, and the stages that it needs."""
    keys: dict[str, str] = {}
    for stage in ordered:
        keys[stage.name] = fingerprint(stage, stage.version, [keys[name] for name in stage.needs])
    return keys


class _Run:
    def __init__(
        self, results: Results, keys: dict[str, str], lease: Lease, progress: Progress
    ) -> None:
        self.results = results
        self.folder = results._folder
        self.keys = keys
        self.lease = lease
        self.progress = progress

    def update(self, stages: list[Stage], cluster: Cluster) -> None:
        due = {stage.name: stage for stage in stages if not self.is_current(stage)}
        with Executor(cluster, self.folder / "run") as executor:
            if due and executor.is_remote:
                executor.connect()
            for stage in stages:
                if stage.name in due:
                    self.perform(stage, executor)
                else:
                    self.progress.finish(stage.name, "up to date")
                for message in self.results._records[stage.name].cautions:
                    log.warning("%s: %s", stage.name, message)
            executor.save_performance_report()

    def is_current(self, stage: Stage) -> bool:
        record = self.results._records.get(stage.name)
        return (
            record is not None
            and (record.state, record.key) == ("done", self.keys[stage.name])
            and outputs_intact(self.folder, record)
            and stage.is_intact(self.results)
        )

    def perform(self, stage: Stage, executor: Executor) -> None:
        """Run a stage, and again as long as that mends another damaged part."""
        damage: list[str] = []
        while True:
            record = self.begin(stage)
            start = time.perf_counter()
            try:
                with collected_cautions() as record.cautions:
                    work = Work(self.results, record, executor, self.progress)
                    stage.run(work)
                self.lease.confirm()
                break
            except Exception as error:
                mendable = isinstance(error, DamagedError) and str(error) not in damage
                if not mendable or len(damage) == _REPAIRS:
                    raise self.failure(record, error) from error
                damage.append(str(error))
                log.warning("%s; computing it again", error)
        record.state, record.seconds = "done", time.perf_counter() - start
        record.save(self.folder / "run/stages")
        work.discard_unused_parts()
        self.progress.finish(stage.name, f"done in {record.seconds:.1f} s")

    def begin(self, stage: Stage) -> StageRecord:
        self.lease.confirm()
        record = StageRecord(stage.name, self.keys[stage.name], stage.version, "running")
        if earlier := self.results._records.get(stage.name):
            remove_outputs(self.folder, earlier)
        record.save(self.folder / "run/stages")
        self.results._records[stage.name] = record
        self.progress.show(record)
        return record

    def failure(self, record: StageRecord, error: Exception) -> Exception:
        log.error("%s failed", record.name, exc_info=not isinstance(error, InputError | RunError))
        log.error("%s", error)
        record.state, record.error = "failed", str(error)
        with suppress(RunError):
            self.lease.confirm()
            record.save(self.folder / "run/stages")
        if isinstance(error, InputError):
            return InputError(*error.problems)
        if isinstance(error, RunError | OSError):
            return RunError(f"{record.name} stopped: {error}. Finished work is kept: run it again")
        return RunError(
            f"{record.name} failed with {type(error).__name__}: {error}. This is a fault in "
            f"Shelfquake; the details are in {self.folder / 'run/logs'}"
        )
