"""Where an upper bound comes from, in words and in the format of docs/certificates.md."""

import base64
import zlib
from collections.abc import Mapping
from typing import Any

import numpy as np

from domatic.model.contract import Finding, Packing, Proof
from domatic.model.cover import Cover, Variant

_FORMAT = 1


def bound_by_degree(cover: Cover, variant: Variant) -> tuple[str, dict[str, Any] | None]:
    """The reason and the certificate: every class needs a sensor of the target with the fewest."""
    if not len(cover.targets):
        return "the graph has no vertices", None
    sizes = cover.sizes
    target = int(sizes.argmin())
    label, size = cover.targets[target], int(sizes[target])
    degree = size - (not variant.total)
    if variant.targets is not None:
        reason = f"target {label!r} has {size} sensor{'s' * (size != 1)}"
    elif variant.radius > 1 and degree:
        reason = f"vertex {label!r} has {degree} more within {variant.radius} hops"
    else:
        kind = {0: "is isolated", 1: "is a leaf"}.get(degree, f"has degree {degree}")
        reason = f"vertex {label!r} {kind}"
    return reason, {"kind": "degree", "vertex": label}


def bound_by_solver(cover: Cover, upper: int, finding: Finding) -> tuple[str, dict[str, Any]]:
    """The reason and the certificate for a bound below the degree bound."""
    reason, certificate = _claim(cover, upper, finding.packing)
    if finding.proof:
        certificate["proof"] = _written(cover, upper + 1, finding.proof)
    return reason, certificate


def _claim(cover: Cover, upper: int, packing: Packing | None) -> tuple[str, dict[str, Any]]:
    if packing is None:
        return f"a complete search found no {upper + 1} sets", {"kind": "search"}
    least, weights = packing
    pairs = None
    if weights is None:
        reason = f"each dominating set needs at least {least} of the {len(cover.sensors)} vertices"
    else:
        pairs = [[cover.sensors[v], int(weights[v])] for v in np.flatnonzero(weights).tolist()]
        total = int(weights.sum())
        reason = f"each dominating set weighs at least {least} of {total} in the certificate"
        if total == len(pairs):
            reason = f"each dominating set needs at least {least} of some {total} vertices"
    return reason, {"kind": "packing", "least": least, "weights": pairs}


def _written(cover: Cover, k: int, proof: Proof) -> dict[str, Any]:
    assert proof.sensors is not None
    assert proof.targets is not None
    return {
        "format": _FORMAT,
        "refutes": k,
        "method": proof.method,
        "sensors": [cover.sensors[v] for v in proof.sensors.tolist()],
        "targets": [cover.targets[t] for t in proof.targets.tolist()],
        **_packed(proof.details),
    }


def _packed(value: Any) -> Any:
    """The value with each array as text: little-endian 32-bit words, zlib and base64."""
    if isinstance(value, np.ndarray):
        return base64.b64encode(zlib.compress(value.astype("<i4").tobytes(), 4)).decode()
    if isinstance(value, Mapping):
        return {key: _packed(inner) for key, inner in value.items()}
    return [_packed(inner) for inner in value] if isinstance(value, list) else value
