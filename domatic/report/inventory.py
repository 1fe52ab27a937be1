"""What there is to run: the algorithms, the families and their parameters."""

from domatic.errors import InputError
from domatic.model.contract import Algorithm
from domatic.model.families import families
from domatic.model.parameters import Parameter
from domatic.report.cells import Table
from domatic.solving.instances import ANSWER
from domatic.solving.registry import BUILT_IN, find_algorithm, plug_ins


def _plug_in(name: str) -> Algorithm:
    try:
        return find_algorithm(name)
    except InputError as error:
        return Algorithm(name, str(error), "")


def algorithm_table() -> Table:
    rows = [
        (
            algorithm.name,
            algorithm.summary,
            "by degree" if callable(b := algorithm.bound) else f"{b:g}^n" if b else "none",
            algorithm.work_unit,
            f"{algorithm.max_vertices:,}" if algorithm.max_vertices else "",
        )
        for algorithm in (*BUILT_IN, *map(_plug_in, sorted(plug_ins())))
    ]
    return Table("", "", ("Algorithm", "What", "Bound", "Unit of work", "Largest n"), rows)


def family_table() -> Table:
    return Table("", "", ("Family", "What"), [(f.name, f.summary) for f in families().values()])


def parameter_table() -> Table:
    def row(owner: str, parameter: Parameter) -> tuple[str, ...]:
        default = "" if parameter.default is None else str(parameter.default).lower()
        choices = f" [{', '.join(parameter.choices)}]" if parameter.choices else ""
        return owner, f"{parameter.name}={default}", parameter.summary + choices

    owned = [(a.name, a.parameters) for a in BUILT_IN]
    owned += [(family.name, family.parameters) for family in families().values()]
    rows = [row(owner, parameter) for owner, parameters in owned for parameter in parameters]
    return Table(
        "",
        "",
        ("Of", "Option or parameter, with its default", "What"),
        [*rows, row("any family", ANSWER)],
    )
