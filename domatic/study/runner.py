"""Run a study into a folder, or go on with it."""

import random
from dataclasses import dataclass
from pathlib import Path

from domatic.errors import DomaticError, InputError
from domatic.formats.progress import Progress
from domatic.study import plan, replay
from domatic.study.agreement import Agreement
from domatic.study.definition import Study
from domatic.study.environment import this_environment
from domatic.study.folder import Store, Stored, open_store
from domatic.study.jobs import Job, Pool, Reply
from domatic.study.pools import open_pool
from domatic.study.records import Key, Record


@dataclass(frozen=True)
class Summary:
    stored: Stored
    new_runs: int


def run_study(
    study: Study,
    home: Path | None,
    folder: Path,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress = lambda *_: None,
) -> Summary:
    with open_pool(jobs, scheduler) as pool, open_store(folder, study, home) as store:
        before = len(store.stored.records)
        _Run(store, pool, progress).complete()
        return Summary(store.stored, len(store.stored.records) - before)


class _Run:
    def __init__(self, store: Store, pool: Pool, progress: Progress) -> None:
        self._store, self._pool, self._progress = store, pool, progress
        self._stored, self._study = store.stored, store.stored.study
        self._series = {series.name: series for series in self._study.series}
        self._known: dict[Key, Record | None] = {r.key: r for r in self._stored.records}
        self._agreement = Agreement(self._study, self._stored.records)
        self._order = random.Random(self._study.seed)
        self._ready = False

    def complete(self) -> None:
        all_series = self._study.series
        while True:
            due = [plan.scouting(series, self._known)[0] for series in all_series]
            if not any(due):
                break
            self._get_ready()
            self._progress("finding sizes", due.count([]), len(due))
            self._do([key for keys in due for key in keys], None)
        if rest := [key for series in all_series for key in plan.remaining(series, self._known)]:
            self._get_ready()
            self._do(rest, "measuring")

    def _job(self, key: Key) -> Job:
        return Job.of(self._study, self._series[key[0]], self._stored.home, *key[1:])

    def _get_ready(self) -> None:
        """Share the compiling out among the workers, and find a broken solver before any run."""
        if self._ready:
            return
        self._ready = True
        all_series = self._study.series
        kinds = {(s.algorithm, s.listing, s.method, str(s.options)): s.name for s in all_series}
        self._do([(name, 0, 0, 0) for name in kinds.values()], "compiling")
        kernels = {environment.get("kernels") for environment in self._stored.environments.values()}
        if kernels and this_environment()["kernels"] not in kernels:
            self._check_same_counts()

    def _check_same_counts(self) -> None:
        self._progress("checking the changed code against the records", 0, 1)
        probes = replay.probes(self._stored)
        if mismatches := replay.replay(self._stored, probes, self._pool).mismatches:
            raise InputError(
                "the algorithms have changed since these runs were recorded, so they cannot be "
                f"mixed with new ones ({mismatches[0]}). Choose another --out"
            )

    def _do(self, keys: list[Key], stage: str | None) -> None:
        self._order.shuffle(keys)
        done = 0

        def receive(job: Job, reply: Reply) -> None:
            nonlocal done
            if reply.environment["kernels"] != this_environment()["kernels"]:
                raise DomaticError("a worker runs another version of domatic than this process")
            self._known[job.key] = reply.record
            if reply.record:
                self._store.add(reply.record, reply.environment)
                self._agreement.check(reply.record)
            done += 1
            if stage:
                self._progress(stage, done, len(keys))

        if stage:
            self._progress(stage, 0, len(keys))
        self._pool.run([self._job(key) for key in keys], receive)
