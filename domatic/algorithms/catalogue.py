"""The published algorithms, declared once for the command line, studies, asv, reports and tests."""

from domatic.algorithms import table1
from domatic.model.contract import Algorithm
from domatic.model.parameters import Parameter

_PAPER = "Riege, Rothe, Spakowski and Yamamoto 2006"
_FGPS = "Fomin, Grandoni, Pyatkin and Stepanov 2005"
_RIEGE_ROTHE = "Riege and Rothe 2005"

_ONE_WORD = 64  # a set of vertices is one machine word
_ONE_SLICE = 100_000  # a step that cannot be interrupted stays well under a second

_EXHAUSTIVE = Parameter("exhaustive", bool, False, "go on after the first partition")

PUBLISHED = (
    Algorithm(
        "brute-force",
        "tests every 3-colouring",
        work_unit="colourings",
        solver="domatic.algorithms.brute_force:solve",
        estimator="domatic.estimates.trees.estimators:brute_force_work",
        bound=3.0,
        max_vertices=39,  # 3^39 is the last power that the work counter holds
        counters=("partitions",),
        parameters=(_EXHAUSTIVE,),
    ),
    Algorithm(
        "riege-rothe",
        "branches on the vertex and class with the largest gap",
        work_unit="search nodes",
        solver="domatic.algorithms.riege_rothe:solve",
        estimator="domatic.estimates.trees.estimators:riege_rothe_work",
        bound=2.9416,
        citation=_RIEGE_ROTHE,
        max_vertices=_ONE_WORD,
        parameters=(_EXHAUSTIVE,),
    ),
    Algorithm(
        "lawler",
        "dynamic programming over minimal dominating sets",
        work_unit="search nodes",
        solver="domatic.algorithms.lawler:solve",
        estimator="domatic.estimates.trees.estimators:lawler_work",
        bound=2.8805,
        citation=_FGPS,
        max_vertices=40,  # a table of one terabyte; memory ends sooner
        any_k=True,
        counters=("sets",),
    ),
    Algorithm(
        "fgps",
        "lists the minimal dominating sets",
        work_unit="search nodes",
        lister="domatic.algorithms.fgps:MinimalDominatingSets",
        estimator="domatic.estimates.trees.estimators:fgps_work",
        bound=1.7697,
        citation=_FGPS,
        max_vertices=_ONE_WORD,
        counters=("sets",),
    ),
    Algorithm(
        "nae-sat",
        "one NAE formula for each minimal dominating set",
        work_unit="search nodes",
        solver="domatic.algorithms.nae_sat:solve",
        estimator="domatic.estimates.trees.formulas:nae_sat_work",
        bound=2.695,
        other_bounds={("sat", "hirsch"): 2.7159},  # 1.7697 * 1.23882^2
        citation=f"{_PAPER}, Theorem 5",
        max_vertices=_ONE_WORD,
        counters=("listing_nodes", "sets", "sat_nodes", "sat_branchings", "sat_misses"),
        parameters=(
            _EXHAUSTIVE,
            Parameter(
                "sat",
                str,
                "lookahead",
                "the SAT solver; with hirsch the bound is 2.716^n",
                choices=("lookahead", "hirsch"),
            ),
        ),
    ),
    Algorithm(
        "inclusion-exclusion",
        "counts the partitions by a sum over all subsets",
        work_unit="subsets",
        solver="domatic.algorithms.inclusion_exclusion:solve",
        estimator="domatic.estimates.trees.estimators:inclusion_exclusion_work",
        bound=2.0,
        citation="Bjoerklund, Husfeldt and Koivisto",
        max_vertices=34,  # the table's counts have 32 bits; memory ends sooner
        any_k=True,
        counters=("partitions", "unordered_partitions", "recovery_terms"),
    ),
    Algorithm(
        "degree-branch",
        "branches on whole neighbourhoods (Table 1, row 1)",
        work_unit="search nodes",
        solver="domatic.algorithms.degree_branch:solve",
        estimator="domatic.estimates.trees.components:degree_branch_work",
        bound=table1.branching_base,
        citation=_RIEGE_ROTHE,
        max_vertices=_ONE_SLICE,
        parameters=(_EXHAUSTIVE,),
    ),
    Algorithm(
        "degree-random",
        "guesses the missing classes (Table 1, row 2)",
        work_unit="tries",
        solver="domatic.algorithms.degree_random:solve",
        estimator="domatic.estimates.tries.estimators:degree_random",
        bound=table1.guessing_base,
        citation=_RIEGE_ROTHE,
        max_vertices=_ONE_SLICE,
        randomized=True,
        parameters=(
            Parameter("effort", float, 20.0, "give up after effort * r^(n/2) tries", minimum=1e-9),
        ),
    ),
    Algorithm(
        "schoening",
        "Schoening's random walk (Table 1, row 3)",
        work_unit="tries",
        solver="domatic.algorithms.schoening:solve",
        estimator="domatic.estimates.tries.estimators:schoening",
        bound=table1.walk_base,
        citation=f"{_PAPER}, Theorem 6",
        max_vertices=_ONE_SLICE,
        randomized=True,
        counters=("steps",),
        parameters=(
            Parameter(
                "error",
                float,
                1e-9,
                "give up once a partition would be missed with at most this probability",
                minimum=1e-300,
                maximum=0.999,
            ),
        ),
    ),
    Algorithm(
        "moebius",
        "trimmed Moebius inversion, for bounded degree",
        work_unit="subsets",
        solver="domatic.algorithms.moebius:solve",
        estimator="domatic.estimates.moebius:estimate",
        bound=lambda degree: 2 * (1 - 0.5 ** max(degree, 2)) ** (1 / (max(degree, 2) + 1)),
        citation="Bjoerklund, Husfeldt, Kaski and Koivisto",
        max_vertices=33,  # the table's counts have 32 bits; memory ends sooner
        counters=("partitions",),
    ),
)
