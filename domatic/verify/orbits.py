"""No dominating set of fewer than `least` sensors, by a search that symmetry cuts short.

A *case* has the sensors that are still allowed, the targets that are still open and the number of
sensors that may be added. If a permutation maps a case to itself, it maps solutions to solutions.
So if some solution holds a sensor of v's orbit under such permutations, some solution holds v.
"""

from collections.abc import Iterator
from typing import Any

from domatic.verify.fields import Fault, packed_numbers
from domatic.verify.light_sets import LightSets
from domatic.verify.machine import Rows

Case = tuple[frozenset[int], list[int], int]


def check_orbits(rows: Rows, n: int, least: int, proof: dict[str, Any], steps: int) -> None:
    """The proof has an entry for each case, depth first: null to search it, or how to split it."""
    entries, lister = proof.get("cases"), LightSets(rows, [1] * n, steps)
    cases: list[Case] = [(frozenset(range(n)), list(range(len(rows))), least - 1)]
    for entry in entries if isinstance(entries, list) else ():
        if not cases:
            raise Fault("the proof has more entries than cases")
        allowed, targets, room = case = cases.pop()
        if room >= 0 and not targets:
            raise Fault(f"a dominating set has fewer than {least} vertices")
        if entry is not None:
            cases += reversed(list(_split(rows, n, case, entry)))
        elif room >= 0 and len(lister.find(room, allowed, targets, 1)):
            raise Fault(f"a dominating set has fewer than {least} vertices")
    if cases:
        raise Fault("the proof leaves a case open")


def _split(rows: Rows, n: int, case: Case, entry: Any) -> Iterator[Case]:
    """For each sensor to take, the case with it and without the earlier orbits; then the rest."""
    if not isinstance(entry, dict):
        raise Fault("each of the proof's cases must be null or an object")
    allowed, targets, room = case
    images = packed_numbers(entry, "maps", 0, n - 1).tolist()
    maps = [images[start : start + n] for start in range(0, len(images), n)]
    needs = {allowed.intersection(rows[t]) for t in targets}
    for image in maps:
        if len(set(image)) != n or {image[v] for v in allowed} != allowed:
            raise Fault("a map in the proof does not permute the allowed vertices")
        if {frozenset(image[v] for v in need) for need in needs} != needs:
            raise Fault("a map in the proof is not a symmetry")
    for v in packed_numbers(entry, "take", 0, n - 1).tolist():
        yield allowed - {v}, [t for t in targets if v not in rows[t]], room - 1
        orbit = [v]
        for u in orbit:
            orbit += {image[u] for image in maps}.difference(orbit)
        allowed = allowed.difference(orbit)
    yield allowed, targets, room
