"""Make recorded runs again, and require the same graphs, answers and work."""

import math
import random
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from domatic.errors import InputError
from domatic.model.parameters import Values
from domatic.study.corrections import missed_corrections
from domatic.study.definition import Series
from domatic.study.environment import differences
from domatic.study.folder import Stored
from domatic.study.inputs import solver_digest
from domatic.study.jobs import Job, Pool, Reply
from domatic.study.records import Record

# A replay is bounded by work. Its clock only guards against a hang, on a machine this much slower.
_SLOWDOWN, _LEAST_SECONDS = 50, 60.0
_PROBE_SECONDS = 1.0
_ROUNDING = 1e-9  # the last digits of an estimate depend on the machine's mathematical library


@dataclass
class Replayed:
    """`graph_only` counts the runs that left no result to compare: killed, crashed or refused.

    `causes` says what is known of the reasons for the mismatches.
    """

    matched: int = 0
    graph_only: int = 0
    mismatches: list[str] = field(default_factory=list)
    environment_changes: list[str] = field(default_factory=list)
    causes: list[str] = field(default_factory=list)


def sample(stored: Stored, size: int | None, seed: int) -> list[Record]:
    if size is not None and size < 1:
        raise InputError(f"--sample must be at least 1, not {size}")
    if not stored.records:
        raise InputError("there is no recorded run to replay")
    count = min(size or len(stored.records), len(stored.records))
    return random.Random(seed).sample(stored.records, count)


def probes(stored: Stored) -> list[Record]:
    """For each series, the quick finished run with the most work: a changed rule shows there."""
    quick = [r for r in stored.records if r.outcome == "finished" and r.seconds <= _PROBE_SECONDS]
    return list({r.series: r for r in sorted(quick, key=lambda r: r.effort)}.values())


def _has_result(record: Record) -> bool:
    cut_off = record.outcome in ("work-limit", "time-limit")
    return record.outcome == "finished" or (cut_off and record.work is not None)


def _series(stored: Stored, record: Record) -> Series:
    return next(series for series in stored.study.series if series.name == record.series)


def _job(stored: Stored, record: Record) -> Job:
    job = Job.of(stored.study, _series(stored, record), stored.home, *record.key[1:])
    job = replace(job, sources=None, inputs=None)  # changed files may well give the same results
    if not _has_result(record):
        return replace(job, seconds=0.0)
    job = replace(job, seconds=max(_SLOWDOWN * record.seconds, _LEAST_SECONDS))
    return replace(job, work_limit=record.work) if record.outcome == "time-limit" else job


def _mismatch(old: Record, new: Record | None) -> str | None:
    if new is None or new.instance != old.instance:
        return f"the graph's hash was {old.instance} and is {new and new.instance}"
    if old.truth and new.truth and old.truth != new.truth:
        return f"the exact answer was {old.truth} and is {new.truth}"
    if not _has_result(old):
        return None
    if old.estimate and new.estimate and not (old.estimate["exact"] and old.work == new.work):
        was, now = old.estimate["work"], new.estimate["work"]
        if type(was) is type(now) is float and math.isclose(was, now, rel_tol=_ROUNDING):
            return None
    # A clock stops a run between any two counts, so only its work can be met again.
    facts = ["work", "outcome", "answer", "lower", "upper", "counters"]
    for fact in facts[:1] if old.outcome == "time-limit" else facts:
        if (was := getattr(old, fact)) != (now := getattr(new, fact)):
            return f"{fact} was {was} and is {now}" + (f" ({new.note})" if new.note else "")
    return None


def _causes(stored: Stored, old: Record, now: Values) -> list[str]:
    series, then = _series(stored, old), stored.environments[old.environment]
    if foreign := stored.study.algorithms.get(series.algorithm):
        edited = foreign.sources != solver_digest(
            series.algorithm, foreign.declaration, stored.home
        )
        return [f"the source of {series.algorithm} has changed"] if edited else []
    if missed := missed_corrections(series, then):
        return missed
    if then.get("kernels") != now["kernels"]:
        return [f"{series.algorithm} ran in another version of domatic, which may count otherwise"]
    return []


def replay(
    stored: Stored,
    records: list[Record],
    pool: Pool,
    progress: Callable[[str, int, int], None] = lambda *_: None,
) -> Replayed:
    by_key, result = {record.key: record for record in records}, Replayed()
    pairs: dict[tuple[str, str], tuple[Values, Values]] = {}

    def receive(job: Job, reply: Reply) -> None:
        old = by_key.pop(job.key)
        then = stored.environments[old.environment]
        pairs[old.environment, reply.environment["id"]] = then, reply.environment
        if mismatch := _mismatch(old, reply.record):
            run = f"{old.series}, n = {old.n}, instance {old.index}, repeat {old.repeat}"
            result.mismatches.append(f"{run}: {mismatch}")
            result.causes = sorted({*result.causes, *_causes(stored, old, reply.environment)})
        elif _has_result(old):
            result.matched += 1
        else:
            result.graph_only += 1
        progress("replaying", len(records) - len(by_key), len(records))

    pool.run([_job(stored, record) for record in records], receive)
    result.mismatches.sort()
    result.environment_changes = sorted({d for pair in pairs.values() for d in differences(*pair)})
    return result
