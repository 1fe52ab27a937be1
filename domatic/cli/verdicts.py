"""Checking a file of results against its file of graphs, and saying what that shows."""

from collections.abc import Iterable, Iterator
from itertools import zip_longest
from typing import Any

from domatic.errors import CheckError, InputError
from domatic.formats.faults import counted
from domatic.model.graph import Graph
from domatic.verify.results import check_result


def check_results(
    graphs: Iterable[Graph], results: Iterable[dict[str, Any]], strict: bool = False
) -> Iterator[str]:
    """A line on each graph, and then one on them all.

    Ends with a CheckError after any fault and, if `strict`, after any claim that went unchecked.
    """
    number = faults = trusted = 0
    for number, (graph, result) in enumerate(zip_longest(graphs, results), start=1):
        if result is None and number == 1:
            raise InputError("there are no results to check")
        if result is None:
            raise CheckError(f"graph {number} has no result: there are more graphs than results")
        if graph is None:
            raise CheckError(f"result {number} has no graph: there are more results than graphs")
        labels = graph.labels
        edges = [(labels[u], labels[v]) for u, v in graph.edges().tolist()]
        fault, on_trust = check_result(labels, edges, result, patient=strict)
        if fault:
            faults += 1
            yield f"graph {number}: FAULT: {fault}"
            continue
        trusted += on_trust or (strict and _no_without_k(result))
        yield f"graph {number}: {_what_was_checked(result, on_trust)}"
    if not number:
        raise InputError("there are no graphs and no results to check")
    if faults:
        raise CheckError(f"{faults:,} of {counted(number, 'result')} failed the check")
    if strict and trusted:
        raise CheckError(
            f"{counted(trusted, 'upper bound')} could not be checked; "
            "`domatic solve --certify` records what the check needs"
        )
    rest = f"; {counted(trusted, 'upper bound')} could not be checked" if trusted else ""
    yield f"no fault in {counted(number, 'result')}{rest}"


def _no_without_k(result: dict[str, Any]) -> bool:
    return result.get("answer") == "no" and not result.get("k")


def _what_was_checked(result: dict[str, Any], on_trust: bool) -> str:
    partition, upper = result.get("partition"), result.get("upper")
    if partition:
        parts = [f"checked the partition into {counted(len(partition), 'dominating set')}"]
    else:
        parts = ["no partition to check"]
    if upper is None and result.get("answer") == "no" and result.get("k"):
        upper = result["k"] - 1
    if upper is not None and on_trust:
        parts.append(f"could not check that there are at most {upper}, which rests on a search")
    elif upper is not None:
        parts.append(f"checked that there are at most {upper}")
    if _no_without_k(result):
        parts.append('could not check the "no", which has no k')
    return "; ".join(parts) + _variant_text(result.get("variant") or {})


def _variant_text(variant: dict[str, Any]) -> str:
    """The result names its own question, so a reader must see if it is not the usual one."""
    named = ["total domination"] * bool(variant.get("total"))
    if variant.get("radius") not in (None, 1):
        named.append(f"radius {variant['radius']}")
    if variant.get("targets") is not None:
        named.append(counted(len(variant["targets"]), "target"))
    return f" (for {' and '.join(named)})" if named else ""
