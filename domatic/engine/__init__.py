"""`auto`, the practical solver. It is declared here, where no kernel is imported."""

from domatic.algorithms.contract import Algorithm

AUTO = Algorithm(
    "auto",
    "the practical solver, for any k",
    work_unit="conflicts",
    solver="domatic.engine.auto:solve",
    lister="domatic.algorithms.fgps:MinimalDominatingSets",
    any_k=True,
)
