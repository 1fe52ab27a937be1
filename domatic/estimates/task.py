"""The one way in to every estimator: check the question, compile, and time the estimate."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pkgutil import resolve_name

from domatic.errors import InputError
from domatic.estimates.result import Inquiry, WorkEstimate
from domatic.kernels.budget import Budget
from domatic.model.contract import Algorithm
from domatic.model.graph import Graph
from domatic.model.parameters import Parameter, Values, resolve
from domatic.model.search_tree import SearchTree
from domatic.solving.calls import OutOfTime, SolverFailed, alarm, blaming, seconds_left
from domatic.solving.registry import BUILT_IN

USUAL_EFFORT = 3_000_000  # about three seconds

_TRIAL_EFFORT = 2000  # enough to reach the kernels that a real estimate will need
_GRACE_SECONDS = 1.0  # for a user's tree to notice its time limit
_LIMITS = (
    Parameter("effort", int, None, minimum=1),
    Parameter("timeout", float, None, minimum=0),
    Parameter("seed", int, 0),
)

_warm: set[tuple[str, str, int]] = set()


def estimated_options(algorithm: Algorithm, options: Values) -> dict[str, object]:
    """The options that an estimate stands for: given ones, and a search that goes to its end."""
    if algorithm.estimator is None:
        able = ", ".join(other.name for other in BUILT_IN if other.estimator)
        raise InputError(
            f"the work of {algorithm.name} cannot be estimated. That of {able} can, and that of "
            "your own SearchTree"
        )
    checked = resolve(algorithm.parameters, options, f"option of {algorithm.name}")
    if "exhaustive" not in checked:
        return {name: checked[name] for name in options}
    if options.get("exhaustive") is not None and not checked["exhaustive"]:
        raise InputError("an estimate is always of the exhaustive search")
    return {name: checked[name] for name in options} | {"exhaustive": True}


@dataclass(frozen=True)
class Estimation:
    """An algorithm with its limits, ready for any number of graphs.

    With neither limit it spends the usual effort. Only an estimate that `effort` ended repeats.
    """

    algorithm: Algorithm
    effort: int | None = None
    timeout: float | None = None
    seed: int = 0
    options: Values = field(default_factory=dict)

    def __post_init__(self) -> None:
        checked = resolve(_LIMITS, {p.name: getattr(self, p.name) for p in _LIMITS}, "limit")
        if self.effort is None and self.timeout is None:
            checked["effort"] = USUAL_EFFORT
        options = estimated_options(self.algorithm, self.options)
        checked["options"] = resolve(self.algorithm.parameters, options, "option")
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    def warm_up(self, graph: Graph) -> None:
        """Compile or load the kernels for graphs of this width, so that no clock counts that."""
        key = (self.algorithm.name, str(self.options), (graph.n - 1) // 64)
        if isinstance(self.algorithm.estimator, SearchTree):
            from domatic.estimates.sampling import compile_sampler

            compile_sampler()
        elif key not in _warm:
            self._estimate(graph, Budget(_TRIAL_EFFORT))
            _warm.add(key)

    def estimate(self, graph: Graph) -> WorkEstimate:
        if not graph.n:
            raise InputError("the graph has no vertices, so there is no work to estimate")
        self.warm_up(graph)
        started = time.perf_counter()
        found = self._estimate(graph, Budget.starting_now(self.effort, self.timeout))
        seconds = time.perf_counter() - started
        return replace(found, vertices=graph.n, algorithm=self.algorithm.name, seconds=seconds)

    def _estimate(self, graph: Graph, budget: Budget) -> WorkEstimate:
        inquiry, estimator = Inquiry(budget, self.seed, self.options), self.algorithm.estimator
        if not isinstance(estimator, SearchTree):
            ours: Callable[[Graph, Inquiry], WorkEstimate] = resolve_name(str(estimator))
            return ours(graph, inquiry)
        from domatic.estimates.user_tree import estimate_tree

        left = seconds_left(budget)
        try:
            with blaming(self.algorithm.name), alarm(left and 2 * left + _GRACE_SECONDS):
                return estimate_tree(estimator, graph, inquiry)
        except OutOfTime:
            raise SolverFailed(f"{self.algorithm.name} does not return within the time") from None
