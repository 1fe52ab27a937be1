"""What the data say, in sentences and small tables. Every word here follows from the records."""

from collections.abc import Iterator

from domatic.algorithms import table1
from domatic.formats.faults import in_words
from domatic.report.cells import Table, base_text, bound_text, ratio_text
from domatic.report.races import Lead, Runner, crossings, lead, leaders, races
from domatic.report.tables import miscalibrated
from domatic.report.worst_cases import time_ratios
from domatic.study.measurements import Results, grouped

_WALK, _GUESS = "schoening", "degree-random"
_MEANING_OF_EXCESS = (
    "That means a fault in the implementation, a gap in the analysis, or sizes too small for the "
    "model."
)
_CLAIMED_FROM = 5  # the degree from which Theorem 6 has the lower bound


def alarms(results: Results) -> list[str]:
    """What a reader must see before quoting anything."""
    return [
        f"{m.name} exceeds its bound of {bound_text(m)}, at {base_text(m.fit)}. "
        + (m.note or _MEANING_OF_EXCESS)
        for m in results.measurements
        if m.verdict == "exceeds"
    ] + [f"The calibration on {m.name} failed." for m in miscalibrated(results)]


def sentences(results: Results) -> list[str]:
    if results.stored is None:
        return []
    said = []
    verdicts = [m.verdict for m in results.measurements if m.verdict]
    if verdicts:
        said.append(
            f"Of {len(verdicts)} series with a published bound, the base is below it in "
            f"{verdicts.count('below')}, cannot be told from it in "
            f"{verdicts.count('cannot-tell')} and exceeds it in {verdicts.count('exceeds')}."
        )
    said += dict.fromkeys(m.note for m in results.measurements if m.note)
    said += _fastest(results)
    said += _theorem_six(results)
    said += _theorem_six_on_worst_graphs(results)
    counters = [record.counters for record in results.stored.records]
    if branchings := sum(counts.get("sat_branchings", 0) for counts in counters):
        misses = sum(counts.get("sat_misses", 0) for counts in counters)
        said.append(f"The SAT step missed its bound at {misses:,} of {branchings:,} branchings.")
    return said


def _published(runners: list[Runner]) -> list[Runner]:
    return [runner for runner in runners if runner.name != "auto"]


def _fastest(results: Results) -> Iterator[str]:
    last = [
        found[-1][0] for field in races(results).values() if (found := leaders(_published(field)))
    ]
    if last:
        wins = grouped(last, lambda name: name)
        parts = [
            f"{name} is the fastest on {len(won)}"
            if name
            else f"none is clearly ahead on {len(won)}"
            for name, won in sorted(wins.items(), key=lambda item: -len(item[1]))
        ]
        yield (
            f"Algorithms other than auto met on {len(last)} famil{'y' if len(last) == 1 else 'ies'}"
            f". At the largest size where two of them ran, {in_words(parts)}."
        )


def _duels(results: Results) -> Iterator[tuple[str, Runner, Runner, int, Lead]]:
    """The walk against the guessing algorithm, at the largest size that both ran."""
    for family, runners in races(results).items():
        by_name = {runner.name: runner for runner in runners}
        if _WALK in by_name and _GUESS in by_name:
            walk, guess = by_name[_WALK], by_name[_GUESS]
            n = max(walk.times.keys() & guess.times.keys(), default=0)
            grows = "exponential" in (walk.measurement.fit.growth, guess.measurement.fit.growth)
            found = lead(walk, guess, n)
            if found and grows and walk.measurement.max_degree in table1.DEGREES:
                yield family, walk, guess, n, found


def _lower_base(walk: Runner, guess: Runner) -> str | None:
    curves = walk.measurement.fit.curve, guess.measurement.fit.curve
    if curves[0] is None or curves[1] is None:
        return None
    _, low, high = curves[0].minus(curves[1]).last_term()
    return _WALK if high < 0 else _GUESS if low > 0 else None


def _theorem_six(results: Results) -> Iterator[str]:
    duels = [d for d in _duels(results) if d[1].measurement.max_degree >= _CLAIMED_FROM]
    if duels:
        winners = [found.winner for *_, found in duels]
        bases = [_lower_base(walk, guess) for _, walk, guess, _, _ in duels]
        shows = "shows" if winners.count(0) == len(duels) else "shows in part"
        yield (
            f"The paper's bounds put Theorem 6 ({_WALK}) ahead of {_GUESS} from degree "
            f"{_CLAIMED_FROM}. That {shows if 0 in winners else 'does not show'} in these runs: "
            f"on {len(duels)} hard famil{'y' if len(duels) == 1 else 'ies'} of such degree it is "
            f"clearly faster on {winners.count(0)} and clearly slower on {winners.count(1)}; its "
            f"base is clearly lower on {bases.count(_WALK)} and clearly higher on "
            f"{bases.count(_GUESS)}. The paper's claim is about worst cases, which this does not "
            "contradict."
        )


def _theorem_six_on_worst_graphs(results: Results) -> Iterator[str]:
    if ratios := dict(time_ratios(results, _GUESS, _WALK)):
        times = in_words([f"{float(f'{ratio:.2g}'):g}" for ratio in ratios.values()])
        yield (
            f"With each on the worst graphs found for it, {_GUESS} takes {times} times as long as "
            f"{_WALK} at degree {in_words(ratios)}. These are medians at the largest common size, "
            "with no interval, and the two searches may not have done equally well."
        )


def theorem_six(results: Results) -> Table | None:
    rows = [
        (
            family,
            base_text(walk.measurement.fit),
            base_text(guess.measurement.fit),
            _lower_base(walk, guess) or "cannot tell",
            str(n),
            ratio_text(found.ratio, found.low, found.high)
            + (f"; cut off: {found.cut_off[0]} and {found.cut_off[1]}" * any(found.cut_off)),
        )
        for family, walk, guess, n, found in _duels(results)
    ]
    table = Table(
        "Theorem 6 in practice",
        "The bases are of tries. The last column is the walk's time over the other's on the same "
        "instances, at the largest n that both ran. An instance that was cut off enters at its "
        "limit.",
        ("Family", _WALK, _GUESS, "Lower base", "n", "Time ratio (95% interval)"),
        rows,
    )
    return table if rows else None


def _stretches(runners: list[Runner]) -> str:
    won = grouped((one for one in leaders(runners) if one[0]), lambda stretch: stretch[0])
    parts = [
        f"{name} at n = " + ", ".join(f"{a} to {b}" if b > a else str(a) for _, a, b in stretches)
        for name, stretches in won.items()
    ]
    return "; ".join(parts) or "no clear lead"


def winners(results: Results) -> Table | None:
    rows = [
        (
            family,
            ", ".join(f"{runner.name} {max(runner.times, default=0)}" for runner in runners),
            _stretches(_published(runners)) if len(_published(runners)) > 1 else "",
            _stretches(runners) if _published(runners) != runners else "not run",
        )
        for family, runners in (races(results).items() if results.stored else ())
    ]
    table = Table(
        "Who wins where",
        "Measured times on the same instances. A lead counts where its 95% interval against "
        "every other algorithm that ran at that size excludes a tie. At other sizes none is "
        "clearly ahead.",
        ("Family", "Largest n run", "Fastest, auto aside", "Fastest, with auto"),
        rows,
    )
    return table if rows else None


def crossing_points(results: Results) -> Table | None:
    rows = [
        (
            *([family] if results.stored else []),
            found.ahead,
            found.behind,
            f"{found.n} ({found.low} to {found.high or 'never'})",
        )
        for family, runners in races(results).items()
        for found in crossings(runners)
    ]
    table = Table(
        "Where fitted curves cross",
        "Extrapolated from fits that passed their checks. The intervals take the model as true.",
        (*(["Family"] if results.stored else []), "Gets ahead", "Of", "From n"),
        rows,
    )
    return table if rows else None
