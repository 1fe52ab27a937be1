"""Dynamic programming that counts minimal dominating sets, as a signed sum.

Give each vertex a value of 0, 1 or 2, so that every closed neighbourhood sums to 2 or more. The
number of minimal dominating sets is the sum of (-1)^(number of ones) over all such choices. This
is inclusion-exclusion: the vertices with a value form a dominating set, and those with a 1 are
members that are required to have no private neighbour.

Each vertex has two nodes, its value and its neighbourhood's sum, and `plans` puts them in order.
They are eliminated one by one, by joining the tables that hold them (Dechter's bucket elimination).
The unit of work is a pair of entries in a join.
"""

from collections import defaultdict
from collections.abc import Generator
from heapq import heapify, heappop, heappush

from domatic.engine.counting.plans import Plan
from domatic.engine.counting.tables import Progress, Table, as_dict, join


def eliminate(plan: Plan, room: int) -> Generator[Progress, None, int]:
    """The count for a connected graph. Raises MemoryError if the tables outgrow `room` bytes."""
    buckets: dict[int, list[Table]] = defaultdict(list)
    held = 0
    for node, parent in enumerate(plan.parents):
        slot = 3 << 2 * plan.slots[node]
        tables = buckets.pop(node, [])
        freed = sum(table.bytes for table in tables)
        tables += _own_tables(plan, node)
        if len(tables) == 1:
            tables.append(Table({0: 1}))
        # The smallest go first. Among equals the oldest do, which balances long products.
        waiting = [(len(table), age, table) for age, table in enumerate(tables)]
        heapify(waiting)
        ages = range(len(tables), 2 * len(tables) - 1)
        del tables
        for age in ages:
            leaving = slot if len(waiting) == 2 else 0
            table = yield from join(heappop(waiting)[2], heappop(waiting)[2], leaving, room - held)
            heappush(waiting, (len(table), age, table))
        buckets[parent].append(table)
        held += table.bytes - freed
        yield Progress(0, 0, plan.ticks[node] / plan.ticks[-1])
    return as_dict(table)[0]


def _own_tables(plan: Plan, node: int) -> list[Table]:
    """How each vertex's value adds to each sum, where this node is the earlier of the two."""
    own = 1 << 2 * plan.slots[node]
    later = [1 << 2 * plan.slots[other] for other in plan.later[node]]
    if not plan.is_value[node]:
        return [Table({0: 1, own | v: 1, 3 * (own | v): 1}, 3 * v, own) for v in later]
    sums = sum(later)
    return [Table({0: 1, own | sums: -1, 3 * (own | sums): 1}, 3 * own, sums, vertices=1)]
