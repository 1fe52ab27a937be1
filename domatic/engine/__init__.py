"""`auto`, the practical solver. It is declared here, where no kernel is imported."""

from domatic.model.contract import Algorithm

# The parts of the portfolio. Each has a counter of its share of the work.
MEMBERS = ("local_search", "reduction", "backtracking", "packing", "sat")

AUTO = Algorithm(
    "auto",
    "the practical solver, for any k",
    work_unit="ticks",
    solver="domatic.engine.auto:solve",
    lister="domatic.engine.listing:MinimalDominatingSets",
    set_counter="domatic.engine.counting.race:count_sets",
    any_k=True,
    counters=MEMBERS,
    variants=True,
)
