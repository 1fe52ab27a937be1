"""What the data say, in a few sentences to quote. Every figure in them follows from the records."""

from domatic.fitting.fit import Fit
from domatic.formats.faults import in_words
from domatic.report.calibration import miscalibrated
from domatic.report.cells import base_text, mark_of
from domatic.report.headline import (
    degrees_text,
    forced_text,
    named,
    published_text,
    with_standing,
)
from domatic.report.names import short_family
from domatic.report.proofs import contradicted
from domatic.report.race_tables import theorem_six_in_practice, who_is_fastest
from domatic.report.summary import Row
from domatic.solving.registry import BY_NAME
from domatic.study.measurements import Results, grouped

_MOST_SENTENCES = 6
_SAT_BASE = 1.234  # Yamamoto's, for each of the two clauses that a vertex gives

# Excesses whose cause is known.
_CAVEATS = {
    "degree-random": "only under our own order of vertices, which is no evidence against the "
    "published algorithm",
}
_MEANING_OF_EXCESS = (
    "which means a fault in the implementation, a gap in the analysis, or sizes too small for the "
    "model"
)


def _caveat(row: Row) -> str | None:
    return _CAVEATS.get(row.algorithm.partition(" ")[0])


def caveats(rows: list[Row]) -> list[str]:
    """What must be read together with the word "exceeded"."""
    firsts = [same[0] for same in with_standing(rows, "exceeded")]
    return [f"{row.algorithm} exceeds its bound {why}." for row in firsts if (why := _caveat(row))]


def alarms(results: Results, rows: list[Row]) -> list[str]:
    """What a reader must see before quoting anything."""
    unexplained = [row for row in rows if row.standing == "exceeded" and not _caveat(row)]
    said = [
        f"{row.forced.source.name} exceeds its bound of {published_text(row)}, at "
        f"{base_text(row.forced.source.fit)}"
        + (f". {note}" if (note := row.forced.source.note) else f", {_MEANING_OF_EXCESS}.")
        for row in unexplained
        if row.forced
    ]
    said += [f"A run of {m.name} did less work than is proved." for m in contradicted(results)]
    return said + [f"The calibration on {m.name} failed." for m in miscalibrated(results)]


def sentences(results: Results, rows: list[Row]) -> list[str]:
    if results.stored is None:
        return []
    said = (
        _attained(rows),
        _exceeded(rows),
        _open([row for row in rows if row.degree is None], "A gap remains"),
        _open([row for row in rows if row.degree is not None], "At bounded degree a gap remains"),
        _theorem_five(rows),
        _typical(rows),
        theorem_six_in_practice(results) or who_is_fastest(results),
    )
    return [sentence for sentence in said if sentence][:_MOST_SENTENCES]


def _ends(texts: list[str]) -> str:
    ordered = sorted(texts, key=float)
    return " to ".join(dict.fromkeys((ordered[0], ordered[-1])))


def _hows(rows: list[Row]) -> str:
    words = {"proved": "proved", "recurrence": "by a recurrence", "estimated": "estimated"}
    return " or ".join(dict.fromkeys(words[row.forced.how] for row in rows if row.forced))


def _attained(rows: list[Row]) -> str | None:
    by_how = grouped(with_standing(rows, "attained"), _hows)
    parts = [f"{in_words(map(named, groups))} ({how})" for how, groups in by_how.items()]
    return f"The published bound is attained by {', and by '.join(parts)}." if parts else None


def _exceeded(rows: list[Row]) -> str | None:
    parts = []
    for same in with_standing(rows, "exceeded"):
        where, caveat = degrees_text(same), _caveat(same[0])
        parts.append(
            f"{same[0].algorithm} exceeds its bound{f' at {where}' * bool(where)}, with "
            f"{_against(same)}, {f'but {caveat}' if caveat else 'as it is implemented here'}"
        )
    return f"{'; '.join(parts)}." if parts else None


def _against(same: list[Row]) -> str:
    forced, published = list(map(forced_text, same)), list(map(published_text, same))
    fits = [row.forced.source.fit for row in same if row.forced and row.forced.how == "estimated"]
    kind = "a roughly estimated " if any(map(mark_of, fits)) else "an estimated " if fits else ""
    return f"{kind}{_ends(forced)} against {_ends(published)}"


def _open(rows: list[Row], opening: str) -> str | None:
    groups = with_standing([row for row in rows if row.forced], "open")
    parts = [f"{_against(same)} for {named(same)}" for same in groups]
    if not parts:
        return None
    return f"{opening} between the forced and the published base: {in_words(parts)}."


def _theorem_five(rows: list[Row]) -> str | None:
    for row in rows:
        if row.algorithm == "nae-sat" and row.forced and "sat" in row.forced.factors:
            factors = row.forced.factors
            return (
                f"In Theorem 5 (nae-sat) both steps can be exponential at once: on "
                f"{short_family(row.forced.source)} the number of sets has the base "
                f"{factors['sets']:.4f}, where {BY_NAME['fgps'].bound} is allowed, and the mean "
                f"SAT step {factors['sat']:.4f}, where {_SAT_BASE}² = {_SAT_BASE**2:.4f} is."
            )
    return None


def _unmarked(fit: Fit) -> str:
    """With words for its marks, since a quoted sentence leaves their key behind."""
    said = ["for a stated power of n"] * bool(fit.powers) + [
        "by a fit that failed a check"
    ] * fit.doubted
    text = base_text(fit).replace(f"{mark_of(fit)} (", " (")
    return f"{text[:-1]}, {' and '.join(said)})" if said else text


def _typical(rows: list[Row]) -> str | None:
    """On the family that most of the algorithms share, but for those whose bound is attained."""
    growing = [
        (row, row.typical)
        for row in rows
        if row.degree is None and row.typical and row.typical.fit.growth == "exponential"
        if row.standing != "attained" and row.typical.fit.estimate and not row.typical.fit.exact
    ]
    by_family = grouped(growing, lambda pair: short_family(pair[1]))
    if not by_family:
        return None
    family, pairs = max(by_family.items(), key=lambda item: len(item[1]))
    parts = [f"{_unmarked(typical.fit)} for {row.algorithm}" for row, typical in pairs]
    return f"On random graphs ({family}) the base, with its 95% interval, is {in_words(parts)}."
