"""Whether a certificate proves its upper bound. docs/certificates.md states the format.

The compiled checkers are imported where they are needed, since most results need none.
"""

from typing import Any

from domatic.verify.fields import Fault, Reach, TooLong, labels, number, packed_numbers

_FORMAT = 1


def check_bound(certificate: Any, upper: int, sensors: list[str], reach: Reach, steps: int) -> bool:
    """Whether the certificate was followed to its end in `steps`. Raises where it is false."""
    if certificate is None:
        return False
    kind = certificate.get("kind") if isinstance(certificate, dict) else None
    if kind not in ("degree", "packing", "search"):
        raise Fault("the certificate's kind must be degree, packing or search")
    try:
        if kind == "degree":
            _check_degree(str(certificate.get("vertex")), upper, reach)
        elif certificate.get("proof") is not None:
            _check_proof(certificate["proof"], upper, reach, steps)
        elif kind == "packing":
            _check_weights(certificate, upper, sensors, reach, steps)
        else:
            return False
    except TooLong:
        return False
    return True


def _check_degree(vertex: str, upper: int, reach: Reach) -> None:
    if vertex not in reach:
        raise Fault(f"the certificate names {vertex!r}, which is not a vertex to dominate")
    if len(reach[vertex]) > upper:
        raise Fault(f"vertex {vertex!r} allows {len(reach[vertex])} sets, more than {upper}")


def _weights(certificate: dict[str, Any], sensors: list[str]) -> dict[str, int]:
    pairs = certificate.get("weights")
    if pairs is None:
        return dict.fromkeys(sensors, 1)
    weights = dict.fromkeys(sensors, 0)
    for pair in pairs if isinstance(pairs, list) else [None]:
        if not (isinstance(pair, list) and len(pair) == 2 and str(pair[0]) in weights):
            raise Fault("the certificate's weights must be pairs of a vertex and a number")
        weights[str(pair[0])] = number({"a weight": pair[1]}, "a weight") or 0
    return weights


def _check_weights(
    certificate: dict[str, Any], upper: int, sensors: list[str], reach: Reach, steps: int
) -> None:
    """If every dominating set weighs at least `least`, at most total // least are disjoint."""
    least, weights = number(certificate, "least"), _weights(certificate, sensors)
    if not least or sum(weights.values()) // least > upper:
        raise Fault(f"the certificate's weights allow more than {upper} sets")
    costly = [near for near in reach.values() if all(weights[v] for v in near)]
    if not costly:
        raise Fault(f"a dominating set weighs 0, less than the certificate's {least}")
    seen: dict[str, list[int]] = {}
    for t, near in enumerate(costly):
        for v in near:
            seen.setdefault(v, []).append(t)
    # Often even the best rate of targets to weight is too low, whatever the size of the graph.
    if all(len(seen[v]) * (least - 1) < len(costly) * weights[v] for v in seen):
        return
    from domatic.verify.light_sets import LightSets

    # Of the sensors that see the same targets, a lightest set needs only the lightest.
    heaviest_first = sorted((v for v in sensors if v in seen), key=lambda v: -weights[v])
    names = list({tuple(seen[v]): v for v in heaviest_first}.values())
    place = {v: i for i, v in enumerate(names)}
    rows = [[place[v] for v in near if v in place] for near in costly]
    lister = LightSets(rows, [weights[v] for v in names], steps)
    for words in lister.find(least - 1, range(len(names)), range(len(rows)), 1).tolist():
        weight = sum(weights[v] for i, v in enumerate(names) if words[i // 64] >> i % 64 & 1)
        raise Fault(f"a dominating set weighs {weight}, less than the certificate's {least}")


def _rows(proof: dict[str, Any], reach: Reach) -> tuple[list[list[int]], int]:
    """The sensors of the proof's targets, in the proof's numbering, and how many it numbers.

    Sets that dominate the graph dominate these targets too, so a bound for them holds for it.
    """
    sensors = labels(proof.get("sensors"), "the proof's sensors")
    place, rows = {v: i for i, v in enumerate(sensors)}, []
    for target in labels(proof.get("targets"), "the proof's targets"):
        if target not in reach:
            raise Fault(f"the proof names {target!r}, which is not a vertex to dominate")
        if strangers := [v for v in reach[target] if v not in place]:
            raise Fault(f"the proof leaves out {min(strangers)!r}, which dominates {target!r}")
        rows.append(sorted(place[v] for v in reach[target]))
    if not rows or len(place) != len(sensors):
        raise Fault("the proof must name a target, and each of its sensors once")
    return rows, len(sensors)


def _check_proof(proof: Any, upper: int, reach: Reach, steps: int) -> None:
    if not isinstance(proof, dict) or number(proof, "format") != _FORMAT:
        raise Fault(f"the proof is not in format {_FORMAT}; a later domatic may read it")
    k, method = number(proof, "refutes"), proof.get("method")
    if not k or k > upper + 1:
        raise Fault(f"the proof must refute {upper + 1} sets or fewer, not {k}")
    rows, n = _rows(proof, reach)
    if k > min(map(len, rows)):
        return
    if method == "orbits":
        from domatic.verify.orbits import check_orbits

        check_orbits(rows, n, n // k + 1, proof, steps)
    elif method == "packing":
        from domatic.verify.packings import check_packing

        check_packing(rows, n, k, number(proof, "listed") or 0, steps)
    elif method == "tree":
        from domatic.verify.trees import check_tree

        check_tree(rows, n, k, packed_numbers(proof, "nodes", 0, n * k))
    elif method == "clauses":
        from domatic.verify.clauses import check_lemmas, question

        order = packed_numbers(proof, "order", 0, n - 1)[: 2 * k].tolist()
        lemmas = packed_numbers(proof, "lemmas", -2 * n * k, 2 * n * k)
        lifetimes = packed_numbers(proof, "lifetimes", 0, len(lemmas))
        check_lemmas(question(rows, n, k, order), lemmas, lifetimes)
    else:
        raise Fault("the proof's method must be orbits, packing, tree or clauses")
