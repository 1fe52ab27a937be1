"""Each algorithm's time, memory, work and fitted base. The last two are alike on every machine."""

from domatic.fitting.fit import fit_runs
from domatic.solving.registry import BUILT_IN

from .workloads import VERSION, WORKLOADS, graphs, runs


class _Prepared:
    param_names = ("algorithm",)
    timeout = 600  # the first benchmark of a commit compiles its kernels

    def setup(self, name: str) -> None:
        self.graphs = graphs(name)
        list(runs(name, self.graphs[:1] + self.graphs[-1:]))


class Cost(_Prepared):
    params = (tuple(WORKLOADS),)
    version = VERSION
    rounds, repeat, number, warmup_time = 1, 3, 1, 0

    def setup_cache(self) -> None:
        """Compile in a process apart, so that the compiler's memory is in no peak."""
        for name in WORKLOADS:
            self.setup(name)

    setup_cache.timeout = 1200

    def time_runs(self, name: str) -> None:
        list(runs(name, self.graphs))

    def peakmem_runs(self, name: str) -> None:
        list(runs(name, self.graphs[-1:]))


class Work(_Prepared):
    params = (tuple(WORKLOADS),)
    version = VERSION
    unit = "units of work"

    def track_work(self, name: str) -> float:
        return sum(run.cost for run in runs(name, self.graphs))


class Growth(_Prepared):
    params = (tuple(a.name for a in BUILT_IN if a.bound and a.name in WORKLOADS),)
    version = VERSION
    unit = "base"

    def track_base(self, name: str) -> float:
        fit = fit_runs(list(runs(name, self.graphs)))
        if fit.estimate is None or fit.growth != "exponential":
            # asv takes NaN for "skipped", and never for a regression.
            raise RuntimeError(f"the fit of {name} failed: {fit.growth}, {fit.warnings}")
        return fit.estimate.base
