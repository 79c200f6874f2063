"""Runs stages into a result store, doing only what is missing or changed."""

import logging
import time
from collections.abc import Collection, Iterable, Sequence
from datetime import UTC, datetime
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

from threadpoolctl import threadpool_limits

from hazard import InputError
from hazard._cautions import Caution, collected_cautions
from workflows.engine.build import build
from workflows.engine.cautions import PLANNING, RunWarning, of_libraries, ranked
from workflows.engine.cluster import Cluster
from workflows.engine.code import Code
from workflows.engine.executor import Executor
from workflows.engine.progress import Progress
from workflows.engine.retirement import retire_outdated, retire_overwritten
from workflows.engine.stage import Stage, planning_cautions
from workflows.engine.turns import Turn, side_by_side
from workflows.engine.work import Work
from workflows.errors import DamagedError, LeaseLostError, RunError, SilentStoreError
from workflows.fingerprint import fingerprint, fingerprint_and_code
from workflows.storage import outputs
from workflows.storage.fence import FencedFolder
from workflows.storage.folder import Folder
from workflows.storage.lease import Lease
from workflows.storage.log import LOGS, kept_log, log_name
from workflows.storage.records import RECORDS, StageRecord
from workflows.storage.results import FORMAT, FORMAT_VERSION, MARKER, Results, read_marker

_REPAIRS = 100

log = logging.getLogger("shelfquake")


def run_stages(
    stages: Iterable[Stage],
    out: str | Path,
    cluster: Cluster | None = None,
    *,
    planning_is_said: bool = False,
    study_inputs: Collection[str] | None = None,
) -> Results:
    """Bring the store at `out` up to date with the stages.

    With `planning_is_said`, the warnings on the inputs go to the log but are not printed.
    With `study_inputs`, the locations that it reads, the stages are a whole study: what an
    earlier study left in the store and this one neither names nor reads is retired.
    """
    ordered = in_order(stages)
    folder = Folder.at(out)
    if folder.is_local and Path(folder.url).is_file():
        raise InputError(f"{out}: this is a file; give a folder for the results")
    read_marker(folder)
    progress = Progress()
    started = datetime.now(UTC)
    with (
        progress.displayed(),
        Lease(folder / "run") as lease,
        kept_log(folder, log_name(started), progress.log_lines),
        threadpool_limits(1),
    ):
        store = lease.fence.around(folder)
        ordered = [stage.prepared(folder) for stage in ordered]
        code = Code()
        keys = stage_keys(ordered, code)
        of_study = retire_outdated(store, keys, study_inputs)
        provenance = {"started": f"{started:%Y-%m-%dT%H:%M:%SZ}", "software": build()}
        marker = {"format": FORMAT, "format_version": FORMAT_VERSION, **provenance}
        store.write_json(MARKER, {**marker, "stages": keys, "study_stages": of_study})
        run = _Run(Results(folder), keys, store=store, progress=progress, code=code)
        run.update(ordered, cluster or Cluster(), planning_is_said=planning_is_said)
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


def stage_keys(ordered: Sequence[Stage], code: Code | None = None) -> dict[str, str]:
    """Each stage's hash: of its inputs, the code that it uses, and the stages that it needs."""
    code = code or Code()
    keys: dict[str, str] = {}
    for stage in ordered:
        content, met = fingerprint_and_code(stage)
        needed = [keys[name] for name in stage.needs]
        keys[stage.name] = fingerprint(content, code.digest(stage.code_names(met)), needed)
    return keys


def run_warnings(planning: Iterable[Caution], records: Iterable[StageRecord]) -> list[RunWarning]:
    """What a run has to say, from its planning and from its stages, whether new or kept."""
    given = [(PLANNING, caution) for caution in planning]
    for record in records:
        cautions = (*record.cautions, *of_libraries(record.build, build()))
        given += ((record.name, caution) for caution in cautions)
    return ranked(given)


class _Run:
    def __init__(
        self,
        results: Results,
        keys: dict[str, str],
        *,
        store: FencedFolder,
        progress: Progress,
        code: Code,
    ) -> None:
        self.results = results
        self.folder = results.folder
        self.keys = keys
        self.store = store
        self.progress = progress
        self.code = code
        self.upstream: dict[str, set[str]] = {}  # what each stage needs, directly or not

    def update(self, stages: list[Stage], cluster: Cluster, *, planning_is_said: bool) -> None:
        """The warnings come last, also after a failure: only then can they be joined and ranked."""
        try:
            self.perform_what_is_due(stages, cluster)
        finally:
            begun = (self.results.records.get(name) for name in self.keys if name in self.upstream)
            records = (row for row in begun if row and row.key == self.keys[row.name])
            for warning in run_warnings(planning_cautions(stages), records):
                is_said = planning_is_said and PLANNING in warning.stages
                log.warning("%s", warning, extra={"show": not is_said})

    def perform_what_is_due(self, stages: list[Stage], cluster: Cluster) -> None:
        by_name = {stage.name: stage for stage in stages}
        due = {stage.name for stage in stages if not self.is_current(stage)}
        with Executor(cluster, self.folder / "run") as executor:
            if due and executor.is_remote:
                executor.connect()
            # So that the folder never shows new results beside outdated ones.
            for stage in reversed(stages):
                if stage.name in due:
                    self.withdraw(stage)

            def bring_up_to_date(name: str, turn: Turn) -> None:
                stage = by_name[name]
                upstream = set(stage.needs).union(*(self.upstream[own] for own in stage.needs))
                self.upstream[name] = upstream
                if name in due or (upstream & due and not stage.is_intact(self.results)):
                    self.perform(stage, executor, turn)
                else:
                    self.progress.finish(name, "up to date")

            side_by_side({stage.name: stage.needs for stage in stages}, bring_up_to_date)
            executor.save_performance_report()

    def is_current(self, stage: Stage) -> bool:
        record = self.results.records.get(stage.name)
        return (
            record is not None
            and (record.state, record.key) == ("done", self.keys[stage.name])
            and outputs.outputs_intact(self.store, record)
            and stage.is_intact(self.results)
        )

    def perform(self, stage: Stage, executor: Executor, turn: Turn) -> None:
        """Run a stage, and again as long as that mends another damaged part."""
        damage: list[str] = []
        drafts = self.store.fence.drafts / stage.name
        while True:
            record = self.begin(stage)
            start = time.perf_counter()
            try:
                with collected_cautions() as record.cautions:
                    work = Work(
                        self.results.seen_by(record, self.upstream[stage.name], drafts),
                        record,
                        store=self.store,
                        drafts=drafts,
                        executor=executor,
                        turn=turn,
                        progress=self.progress,
                        code=self.code,
                    )
                    stage.run(work)
                record.seconds = time.perf_counter() - start
                work.discard_unused_parts()
                retire_overwritten(self.store, record, self.results.records, self.keys)
                outputs.publish(self.store, record, work.move_drafts)
                break
            except Exception as error:
                mendable = isinstance(error, DamagedError) and str(error) not in damage
                if not mendable or len(damage) == _REPAIRS:
                    raise self.failure(record, error) from error
                damage.append(str(error))
                log.warning("%s; trying %s again", error, stage.name)
        self.progress.finish(stage.name, f"done in {record.seconds:.1f} s")

    def withdraw(self, stage: Stage) -> None:
        if earlier := self.results.records.pop(stage.name, None):
            outputs.withdraw(self.store, earlier, self.results.records.values())

    def begin(self, stage: Stage) -> StageRecord:
        self.withdraw(stage)
        record = StageRecord(stage.name, self.keys[stage.name], "running", build=build())
        record.upstream = {name: self.keys[name] for name in sorted(self.upstream[stage.name])}
        record.save(self.store / RECORDS)
        self.results.records[stage.name] = record
        self.progress.show(record)
        return record

    def failure(self, record: StageRecord, error: Exception) -> Exception:
        log.error("%s failed", record.name, exc_info=not isinstance(error, InputError | RunError))
        log.error("%s", error)
        record.state, record.error = "failed", str(error)
        kept = f"{record.name} stopped: {error}. Finished work is kept"
        if not isinstance(error, DamagedError):  # which another try has not mended
            kept += ": run it again"
        if isinstance(error, SilentStoreError):
            return SilentStoreError(kept)
        try:
            record.save(self.store / RECORDS)
        except LeaseLostError as lost:  # which explains whatever else went wrong
            return LeaseLostError(f"{record.name} stopped: {lost}")
        except RunError:
            pass
        if isinstance(error, InputError):
            return InputError(*error.problems)
        if isinstance(error, RunError | OSError):
            return RunError(kept)
        return RunError(
            f"{record.name} failed with {type(error).__name__}: {error}. This is a fault in "
            f"Shelfquake; the details are in {self.folder / LOGS}"
        )
