"""`bounds` and `audit`."""

import json
from typing import Annotated, Any

import typer

from domatic.cli.inputs import GraphFile, InputFormat, read_input
from domatic.cli.options import AsJson, Settings, parse_settings
from domatic.errors import CheckError

commands = typer.Typer()


@commands.command()
def bounds(as_json: AsJson = False) -> None:
    """Derive the published constants, and mark the quoted ones."""
    from domatic.analysis.bounds import constants

    derived = constants()
    if not as_json:
        print(f"{'constant':<22} {'published':<9} {'derived':<8} from")
    for constant in derived:
        value = "quoted" if constant.derived is None else f"{constant.derived:.5f}"
        line = f"{constant.name:<22} {constant.printed or '-':<9} {value:<8} {constant.how}"
        print(json.dumps(constant.facts()) if as_json else line)
    if wrong := [constant.name for constant in derived if constant.agrees is False]:
        raise CheckError(f"the derived value is not the published one for {', '.join(wrong)}")


@commands.command()
def audit(
    algorithm: Annotated[str, typer.Argument(help="fgps, or nae-sat for its SAT step.")],
    file: GraphFile,
    timeout: Annotated[float | None, typer.Option(help="Seconds for each graph.")] = None,
    work_limit: Annotated[int | None, typer.Option(help="Search nodes for each graph.")] = None,
    weaken: Annotated[
        str | None, typer.Option(metavar="RULE", help="Spoil a rule, to see the audit fail.")
    ] = None,
    settings: Settings = None,
    file_format: InputFormat = None,
    as_json: AsJson = False,
) -> None:
    """Check every branching against the analysis. Exits with 1 if one misses."""
    from domatic.analysis.audit import Audit
    from domatic.solving.registry import find_algorithm
    from domatic.solving.task import Task

    options = parse_settings(settings)
    task = Task(find_algorithm(algorithm), timeout=timeout, work_limit=work_limit, options=options)
    checks = Audit(task, weaken)
    for graph in read_input(file, file_format, False):
        checks.add_graph(graph)
    print(json.dumps(checks.facts()) if as_json else _describe_audit(checks.facts()))
    if checks.misses:
        raise CheckError(f"{checks.misses:,} branchings lost less than the analysis needs")


def _describe_audit(facts: dict[str, Any]) -> str:
    lines = [f"{'rule':<16} {'checked':>13} {'misses':>9}  tightest  its drops"]
    for rule in facts["rules"]:
        share = "-" if rule["share"] is None else f"{rule['share']:.5f}"
        drops = " ".join(f"{drop:g}" for drop in rule["drops"])
        counts = f"{rule['checked']:>13,} {rule['misses']:>9,}"
        lines.append(f"{rule['rule']:<16} {counts}  {share:<8}  {drops}".rstrip())
    cut = f" ({facts['cut_short']:,} cut short by a limit)" if facts["cut_short"] else ""
    total = f"branchings: {facts['branchings']:,}; misses: {facts['misses']:,}"
    return "\n".join([*lines, f"graphs: {facts['inputs']:,}{cut}; {total}"])
