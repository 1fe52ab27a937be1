"""The result of a hunt in words, for the terminal and for notebooks. It imports nothing heavy."""

from collections.abc import Mapping
from typing import Any

from domatic.fitting.digits import format_base

USUAL_SECONDS = 20.0
LINES = "lines of Python"  # the unit of work of a function that counts none

Facts = Mapping[str, Any]

_WAYS = {
    "copies": "as disjoint copies",
    "chain": "along a chain",
    "ring": "around a ring",
    "hub": "around a hub",
}


def _progress(facts: Facts) -> list[str]:
    lines = [f"{name}: {facts[name]:,}" for name in ("rounds", "scanned") if name in facts]
    if facts["stopped"]:
        lines.append("stopped at the time limit; a longer --timeout may find more")
    return lines


def _unit(facts: Facts) -> list[str]:
    if facts["work_unit"] != LINES:
        return []
    return ["the function returns no `work`, so the lines of Python that it ran were counted"]


def graph_lines(facts: Facts) -> list[str]:
    lines = [facts["graph6"] or "no graph that fits was measured"]
    for name in ("vertices", "count", "work", "expected_tries"):
        if facts.get(name) is not None:
            lines.append(f"{name.replace('_', ' ')}: {round(facts[name], 1):,}")
    if facts.get("exact") is False:
        lines.append("the work is estimated, as the tree is too large to count")
    return lines + _unit(facts) + _progress(facts)


def _base(facts: Facts) -> str:
    base, evidence = facts["base"], facts["evidence"]
    match facts["how"]:
        case "proved":
            return f"{format_base(base)}, proved: {evidence}"
        case "recurrence":
            return f"{format_base(base)}, by a recurrence, which is no proof: {evidence}"
        case "estimated":
            return f"{format_base(base, facts['low'], facts['high'])}, estimated from {evidence}"
    return f"about {base:.2f}, extrapolated from {evidence}, with no interval"


def family_lines(facts: Facts) -> list[str]:
    if facts["base"] is None:
        return ["no family that fits was measured", *_progress(facts)]
    size, way = facts["vertices"], _WAYS[facts["parameters"]["join"]]
    lines = [
        f"base {_base(facts)}",
        f"family: a part of {size} {'vertex' if size == 1 else 'vertices'} {way}",
        facts["command"],
    ]
    if "sat" in (factors := facts["factors"]):
        lines.insert(1, f"factors: {factors['sets']:.4f} sets, {factors['sat']:.4f} SAT nodes each")
    if lead := facts["lead"]:
        lines += [f"not confirmed, but perhaps higher: {_base(lead)}", lead["command"]]
    return lines + _unit(facts) + _progress(facts)
