"""Put the published study's results into the marked places of the README and the docs.

A page marks a place with `<!-- results: NAME -->` and `<!-- end of results -->`, each on a line of
its own. NAME is `answer`, `headline`, `table-1` or `findings`.
"""

import re
from pathlib import Path

from domatic.report import findings, headline
from domatic.report.markup import markdown_table, markdown_text
from domatic.report.summary import summarise
from domatic.study.measurements import Results
from domatic.study.tables import load_results

ROOT = Path(__file__).parents[2]
PUBLISHED = ROOT / "results/full"
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]

PLACE = re.compile(r"(<!-- results: ([\w-]+) -->\n).*?(<!-- end of results -->)", re.DOTALL)


def blocks(results: Results) -> dict[str, str]:
    def items(sentences: list[str]) -> str:
        return "\n".join(f"- {markdown_text(sentence)}" for sentence in sentences)

    rows = summarise(results)
    return {
        "answer": items(headline.answer_lines(rows) + findings.caveats(rows)),
        "headline": markdown_table(headline.headline(rows)),
        "table-1": markdown_table(headline.table_one(rows)),
        "findings": items(findings.sentences(results, rows)),
    }


def refreshed(text: str, contents: dict[str, str]) -> str:
    return PLACE.sub(lambda place: f"{place[1]}\n{contents[place[2]]}\n\n{place[3]}", text)


def main() -> None:
    contents = blocks(load_results(str(PUBLISHED)))
    for page in PAGES:
        old = page.read_text(encoding="utf-8")
        if (new := refreshed(old, contents)) != old:
            page.write_text(new, encoding="utf-8")
            print(f"refreshed {page.relative_to(ROOT)}")


if __name__ == "__main__":
    main()
