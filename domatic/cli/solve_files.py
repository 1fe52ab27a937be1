"""The files that `solve` writes on request: a model, a proof and a picture."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from domatic.cli.solution_text import headline
from domatic.engine import models
from domatic.errors import InputError
from domatic.formats.faults import tell
from domatic.formats.files import refuse_existing, whole_file, write_whole
from domatic.kernels.budget import Budget
from domatic.model.graph import Graph
from domatic.solving.task import Solution, Task

_MOST_DRAWN = 2000  # vertices; the layout is quadratic, and nobody could read more
_MOST_LITERALS = 10**9


@dataclass(frozen=True)
class Outputs:
    """Where the files go. All that can be refused is refused before the search."""

    export: Path | None
    proof: Path | None
    plot: Path | None
    force: bool

    def __post_init__(self) -> None:
        if self.export and (self.proof or self.plot):
            raise InputError("--export does not solve, so it goes with neither --proof nor --plot")
        _check_ending("--export", self.export, (".cnf", ".lp"))
        _check_ending("--proof", self.proof, (".drat",))
        _check_ending("--plot", self.plot, (".png", ".svg", ".pdf"))
        for path in self._paths():
            if not path.parent.is_dir():
                raise InputError(f"{path}: the folder {path.parent} does not exist")
            if not self.force:
                refuse_existing(path)

    def _paths(self) -> list[Path]:
        formula = self.proof and self.proof.with_suffix(".cnf")
        return [path for path in (self.export, self.proof, formula, self.plot) if path]

    def admit(self, graphs: Iterable[Graph]) -> Iterator[Graph]:
        """The graphs. If a file is to be written there must be just one."""
        if not self._paths():
            return iter(graphs)
        first = list(islice(graphs, 2))
        if len(first) != 1:
            raise InputError("--export, --proof and --plot take a file with exactly one graph")
        if not first[0].n and not self.plot:
            raise InputError("a graph without vertices has no model and needs no proof")
        if self.plot and first[0].n > _MOST_DRAWN:
            raise InputError(f"--plot draws at most {_MOST_DRAWN:,} vertices, not {first[0].n:,}")
        return iter(first)

    def write_model(self, path: Path, task: Task, graph: Graph) -> None:
        cover = task.variant.cover(graph)
        if (task.k or int(cover.sizes.min())) * (len(cover.members) + graph.n) > _MOST_LITERALS:
            raise InputError(f"the model would have more than {_MOST_LITERALS:,} entries")
        if path.suffix.lower() == ".lp":
            self._write(path, models.lp_lines(cover, task.k))
        elif task.k is None:
            raise InputError("a CNF asks for a number of sets; give it with -k, or export .lp")
        else:
            self._write(path, models.cnf_lines(cover, task.k))

    def write_results(self, task: Task, graph: Graph, solution: Solution) -> None:
        if self.plot:
            from domatic.report.drawing import picture

            content = picture(graph, solution, headline(solution), self.plot.suffix[1:].lower())
            write_whole(self.plot, content, overwrite=self.force)
        if self.proof and solution.stopped != "interrupt":
            self._write_proof(self.proof, task, graph, solution)

    def _write_proof(self, path: Path, task: Task, graph: Graph, solution: Solution) -> None:
        if solution.answer in ("yes", "unknown"):
            tell(f"no proof was written, since the answer is {solution.answer}")
            return
        cover, k = task.variant.cover(graph), solution.upper + 1
        lines = models.drat_lines(cover, k, Budget.starting_now(None, task.timeout))
        if lines is None:
            tell("no proof was written, since CaDiCaL did not finish one within the time limit")
            return
        formula = path.with_suffix(".cnf")
        self._write(formula, models.bare_cnf_lines(cover, k))
        self._write(path, lines)
        tell(f"{path} refutes {formula}, which asks for {k} sets")

    def _write(self, path: Path, lines: Iterable[str]) -> None:
        with whole_file(path, overwrite=self.force) as stream:
            stream.writelines(f"{line}\n".encode() for line in lines)


def _check_ending(option: str, path: Path | None, endings: tuple[str, ...]) -> None:
    if path and path.suffix.lower() not in endings:
        raise InputError(f"{option} takes a name that ends in {' or '.join(endings)}, not {path}")
