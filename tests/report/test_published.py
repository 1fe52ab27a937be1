"""What is published says what its records do. `results/scripts/refresh_docs.py` mends the docs."""

import json

import pytest
from refresh_docs import PAGES, PLACE, PUBLISHED, ROOT, blocks, refreshed

from domatic.report.output import summary_json
from domatic.report.summary import summarise
from domatic.study.tables import load_results


@pytest.fixture(scope="module")
def published():
    return load_results(str(PUBLISHED))


def test_the_docs_show_the_published_results(published):
    assert PLACE.search((ROOT / "README.md").read_text(encoding="utf-8"))
    contents = blocks(published)
    for page in PAGES:
        text = page.read_text(encoding="utf-8")
        assert refreshed(text, contents) == text, page.name


def test_the_published_report_and_summary_follow_from_the_records(published):
    def parsed(text):
        return json.loads(text, parse_float=lambda number: pytest.approx(float(number), rel=1e-5))

    stored = json.loads((PUBLISHED / "summary.json").read_text())
    assert stored == parsed(summary_json(summarise(published)))
    written, contents = (PUBLISHED / "report.md").read_text(encoding="utf-8"), blocks(published)
    assert [name for name in ("headline", "findings") if contents[name] not in written] == []
