"""Audits: runs that check at every branching that the measure fell as far as the analysis needs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from domatic.algorithms.ledger import Ledger
from domatic.analysis import audit_fgps, audit_sat
from domatic.errors import InputError, unknown_name
from domatic.formats.graphs import graph6
from domatic.kernels.budget import Budget, Status
from domatic.model.graph import Graph, IntArray
from domatic.solving.task import Task

AUDITED = ("fgps", "nae-sat")


@dataclass
class RuleAudit:
    """`share` is the largest that the rule met; `drops` and `tightest` say where, and how."""

    rule: str
    checked: int = 0
    misses: int = 0
    share: float | None = None
    drops: list[float] = field(default_factory=list)
    tightest: dict[str, object] | None = None


class Audit:
    """The sum of the audits of any number of inputs, each within the task's limits.

    `weaken` names a rule to replace by a careless one, which shows that the audit can fail.
    """

    def __init__(self, task: Task, weaken: str | None = None) -> None:
        if task.algorithm.name not in AUDITED:
            raise InputError(f"only {' and '.join(AUDITED)} have an audit")
        self._solver: str | None = task.options.get("sat")
        names = audit_sat.RULES[self._solver] if self._solver else audit_fgps.RULES
        if weaken is not None and weaken not in names:
            raise unknown_name("rule", weaken, names)
        self._task, self._weakened = task, names.index(weaken) if weaken else -1
        self.rules = [RuleAudit(name) for name in names]
        self.inputs = self.cut_short = 0
        self._run(Graph.from_edges(1, []), Budget())  # so that compiling uses up no time limit

    @property
    def branchings(self) -> int:
        """Rule 0 of `fgps` is checked as well, but it has one child and does not count here."""
        return sum(rule.checked for rule in self.rules if rule.rule != audit_fgps.RULES[0])

    @property
    def misses(self) -> int:
        return sum(rule.misses for rule in self.rules)

    def _budget(self) -> Budget:
        return Budget.starting_now(self._task.work_limit, self._task.timeout)

    def _run(self, graph: Graph, budget: Budget) -> tuple[Ledger, Status]:
        if self._solver:
            return audit_sat.run(graph, self._solver, self._weakened, budget)
        return audit_fgps.run(graph, self._weakened, budget)

    def add_graph(self, graph: Graph) -> None:
        self._task.algorithm.check_size(graph.n)
        if not graph.n:
            self.inputs += 1
            return
        describe = audit_sat.describe if self._solver else audit_fgps.describe
        ledger, status = self._run(graph, self._budget())
        self._enter(ledger, status, lambda node: {"graph6": graph6.encode(graph), **describe(node)})

    def add_formula(self, clauses: Sequence[Sequence[int]]) -> None:
        """Audit the SAT solver of `nae-sat` on any formula of the variables 1 to 64."""
        if not self._solver:
            raise InputError("fgps takes graphs, not formulas")
        ledger, status = audit_sat.run_formula(
            clauses, self._solver, self._weakened, self._budget()
        )
        self._enter(ledger, status, audit_sat.describe)

    def _enter(
        self, ledger: Ledger, status: Status, describe: Callable[[IntArray], dict[str, object]]
    ) -> None:
        self.inputs += 1
        self.cut_short += status.stop is not None
        for number, rule in enumerate(self.rules):
            rule.checked += int(ledger.checked[number])
            rule.misses += int(ledger.misses[number])
            if ledger.share[number] > (rule.share or 0):
                rule.share = float(ledger.share[number])
                rule.drops = ledger.drops[number, : ledger.branches[number]].round(4).tolist()
                rule.tightest = describe(ledger.node[number])

    def facts(self) -> dict[str, Any]:
        return {
            "algorithm": self._task.algorithm.name,
            "sat": self._solver,
            "weakened": self.rules[self._weakened].rule if self._weakened >= 0 else None,
            "inputs": self.inputs,
            "cut_short": self.cut_short,
            "branchings": self.branchings,
            "misses": self.misses,
            "rules": [dict(vars(rule)) for rule in self.rules],
        }
