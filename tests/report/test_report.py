import csv
import json
import os
import shutil
from xml.etree import ElementTree

import pytest

from domatic.fitting.estimates import Estimate
from domatic.fitting.fit import fit_runs
from domatic.fitting.samples import Run
from domatic.report.cells import estimate_text
from domatic.report.history import history_table, read_history
from domatic.report.notebook import html_fragment
from domatic.report.output import write_report
from domatic.report.races import Runner, leaders
from domatic.study.measurements import Measurement
from domatic.study.tables import load_results

NAMES = ["<script>alert(1)</script>", "=1+1", "a_b%", r"$\oops|[x](y) & 日本"]


@pytest.fixture(scope="module")
def hostile(tmp_path_factory):
    folder = tmp_path_factory.mktemp("hostile")
    with (folder / "<b>.csv").open("w", newline="", encoding="utf-8") as stream:
        rows = [(name, n, (1.2 + i / 5) ** n) for i, name in enumerate(NAMES) for n in range(5, 14)]
        csv.writer(stream).writerows([("series", "n", "cost"), *rows])
    write_report(load_results(str(folder / "<b>.csv")), folder)
    return folder


@pytest.fixture(scope="module")
def browser():
    found = next(
        filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
    )
    if found is None and not os.environ.get("DOMATIC_REQUIRE_BROWSER"):
        pytest.skip("no Chromium on the PATH")
    from playwright.sync_api import sync_playwright

    quiet = ["--disable-quic", "--disable-background-networking", "--disable-component-update"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=found, args=[*quiet, "--disable-sync"])


def visit(browser, path):
    """The page on a phone, once it has loaded with no request, message or dialog."""
    page, events = browser.new_page(viewport={"width": 360, "height": 740}, offline=True), []
    page.on("request", lambda request: events.append(request.url))
    for kind in ("console", "pageerror", "dialog"):
        page.on(kind, events.append)
    page.goto(path.as_uri())
    assert events == [path.as_uri()]
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    return page


def test_names_stay_text_in_the_browser(browser, hostile):
    page = visit(browser, hostile / "report.html")
    assert page.locator("h3").all_inner_texts() == NAMES
    assert page.locator("script").count() == 0
    assert set(NAMES) <= set(page.locator("svg text").all_text_contents())


def test_a_studys_page_opens_with_the_answer(cli, browser, study_copy):
    assert "Published bound" in cli("report", study_copy).out
    page = visit(browser, study_copy / "report.html")
    assert "Attained" in page.inner_text("#answer")
    answer = page.locator("#answer").bounding_box()
    assert answer["y"] + answer["height"] < 740
    assert "1.7697" in page.inner_text("main")
    assert "Provenance" in page.locator("summary").all_inner_texts()
    assert "cut off: at least" in page.content()
    targets = page.eval_on_selector_all("a", "links => links.map(link => link.hash)")
    assert targets
    assert all(page.locator(target).count() == 1 for target in set(targets))


def test_names_stay_text_in_every_other_output(hostile):
    with (hostile / "fits.csv").open(encoding="utf-8", newline="") as stream:
        assert [row["series"] for row in csv.DictReader(stream)] == [NAMES[0], "'=1+1", *NAMES[2:]]
    from markdown_it import MarkdownIt

    tokens = MarkdownIt().enable("table").parse((hostile / "report.md").read_text(encoding="utf-8"))
    parts = [child for token in tokens for child in token.children or ()]
    assert set(NAMES) <= {part.content for part in parts if part.type == "text"}
    assert not any("html" in part.type or "link" in part.type for part in [*tokens, *parts])
    drawn = {
        text
        for svg in hostile.glob("figures/*.svg")
        for text in ElementTree.parse(svg).getroot().itertext()
    }
    assert set(NAMES) <= drawn
    assert [pdf.read_bytes()[:4] for pdf in hostile.glob("figures/*.pdf")] == [b"%PDF"] * 5
    assert [
        fit["series"] for fit in json.loads((hostile / "fits.json").read_text())["fits"]
    ] == NAMES


def test_a_notebooks_fragment_styles_nothing_but_itself(browser, hostile, tmp_path):
    fragment = html_fragment(load_results(str(hostile / "<b>.csv")))
    dark = '<meta charset="utf-8"><body style="background:#111;color:rgb(238, 238, 238)">'
    (tmp_path / "cell.html").write_text(f'{dark}<div style="overflow:auto">{fragment}</div>')
    page = visit(browser, tmp_path / "cell.html")
    assert page.locator("style, script").count() == 0
    assert page.locator("td:first-child").all_inner_texts() == NAMES
    fills = page.eval_on_selector_all("svg text", "all => all.map(t => getComputedStyle(t).fill)")
    assert set(fills) == {"rgb(238, 238, 238)"}


def test_a_tables_report_replaces_nothing_unasked(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.csv").write_text(
        "size,time\n" + "".join(f"{n},{2**n}\n" for n in range(1, 9))
    )
    command = ("report", "mine.csv", "--column", "n=size", "--column", "cost=time")
    assert "2 (recurrence)" in cli(*command).out
    (tmp_path / "mine-report/report.md").write_text("edited")
    assert (cli(*command).status, (tmp_path / "mine-report/report.md").read_text()) == (2, "edited")
    assert cli(*command, "--force").status == 0


@pytest.mark.parametrize(
    ("bound", "verdict"), [(2.1, "below"), (2, "cannot-tell"), (1.9, "exceeds")]
)
def test_verdicts(bound, verdict):
    measurement = Measurement(
        "mine", "steps", fit_runs([Run(n, 2**n) for n in range(1, 9)]), bound=bound
    )
    assert measurement.verdict == verdict


def test_an_interval_is_rounded_outwards():
    assert estimate_text(Estimate(1.5, 1.399, 1.601)) == "1.50 (1.39 to 1.61)"


def test_a_lead_needs_more_than_noise_and_is_not_won_by_being_cut_off():
    def runner(name, cost, cut_from=99):
        runs = [Run(n, cost(n, i), n >= cut_from, i) for n in range(1, 7) for i in range(6)]
        return Runner(name, None, fit_runs(runs))

    steady = runner("steady", lambda n, i: 8 * (1 + i % 2))
    rising = runner("rising", lambda n, i: 2**n * (2 - i % 2))
    assert leaders([steady, rising]) == [("rising", 1, 1), (None, 2, 4), ("steady", 5, 6)]
    assert leaders([runner("cut", lambda n, i: 1, cut_from=1), steady]) == [(None, 1, 6)]


def test_history_is_in_commit_order_and_shows_a_failure(tmp_path):
    (tmp_path / "machine").mkdir()
    for commit, date, bases in (("a" * 40, 2, [1.6, None]), ("b" * 40, 1, [1.5, 2.0])):
        stored = {
            "version": 2,
            "commit_hash": commit,
            "date": date,
            "result_columns": ["result", "params", "version"],
            "results": {"algorithms.Growth.track_base": [bases, [["'fgps'", "'lawler'"]], "1"]},
        }
        (tmp_path / f"machine/{commit[:8]}.json").write_text(json.dumps(stored))
    assert history_table(read_history(tmp_path)).rows == [
        ("fgps", "base", "1.5000", "1.6000"),
        ("lawler", "base", "2.0000", "FAILED"),
    ]


def test_every_form_carries_a_fits_warnings(cli, tmp_path):
    capped = "".join(f"{n},{min(1e-3 * 1.5**n, 60):.4f}\n" for n in range(10, 40, 2))
    ended = cli("report", "-", "--out", tmp_path, stdin=f"n,cost\n{capped}")
    names = ("report.html", "report.md", "fits.csv", "fits.json", "summary.json")
    for text in (ended.err, *((tmp_path / name).read_text(encoding="utf-8") for name in names)):
        assert "the costs stay near 60" in text
