"""The races to a first answer, as tables and sentences."""

from collections.abc import Iterator

from domatic.algorithms import table1
from domatic.formats.faults import counted, in_words
from domatic.report.cells import Table, base_text, ratio_text
from domatic.report.races import Lead, Runner, crossings, lead, leaders, races
from domatic.study.measurements import Results, grouped

_WALK, _GUESS = "schoening", "degree-random"
_CLAIMED_FROM = 5  # the degree from which Theorem 6 has the lower bound


def _published(runners: list[Runner]) -> list[Runner]:
    return [runner for runner in runners if runner.name != "auto"]


def who_is_fastest(results: Results) -> str | None:
    fields = {family: leaders(_published(field)) for family, field in races(results).items()}
    last = {family: found[-1][0] for family, found in fields.items() if found}
    if not any(last.values()):
        return None
    parts = [
        f"{name or 'none'} is clearly the fastest on "
        + (won[0] if len(won) == 1 else f"{len(won)} families")
        for name, won in sorted(grouped(last, last.__getitem__).items(), key=lambda p: -len(p[1]))
    ]
    return (
        "Timed to a first answer at the largest size that two algorithms other than auto reached, "
        f"{in_words(parts)}."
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


def theorem_six_in_practice(results: Results) -> str | None:
    duels = [d for d in _duels(results) if d[1].measurement.max_degree >= _CLAIMED_FROM]
    if not duels:
        return None
    winners = [found.winner for *_, found in duels]
    return (
        f"The bounds put Theorem 6 ({_WALK}) ahead of {_GUESS} from degree {_CLAIMED_FROM} in the "
        f"worst case; timed on {counted(len(duels), 'family', 'families')} of such degree, it is "
        f"clearly faster on {winners.count(0)} and clearly slower on {winners.count(1)}."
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
        f"limit. {theorem_six_in_practice(results) or ''}".strip(),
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
