"""What a release stored opens in every later one, and the README shows what is published."""

import json
import shutil
from pathlib import Path

import pytest
from studies import lines_of

from domatic.algorithms import table1
from domatic.report import findings
from domatic.report.markup import markdown_table
from domatic.report.selection import brackets
from domatic.report.tables import headline
from domatic.report.worst_cases import hunted_against_random
from domatic.study.tables import load_results

ROOT = Path(__file__).parents[2]


def test_format_1_opens_whole(cli, data, tmp_path):
    folder = shutil.copytree(data / "format-1", tmp_path / "study")
    stored = json.loads((folder / "fits.json").read_text())["fits"]
    fits = [json.loads(line) for line in cli("fit", folder, "--json").out.splitlines()]
    for then, now in zip(stored, fits, strict=True):
        assert then.keys() <= now.keys()
        assert (now["series"], now["instances"]) == (then["series"], then["instances"])
        assert now["base"] == pytest.approx(then["base"], rel=1e-3)
    replayed = json.loads(cli("replay", folder, "--json", "--jobs", 1).out)
    assert replayed["matched"] == len(lines_of(folder))
    assert "0 of them new" in cli("run", folder / "study.toml", "--out", folder).err


@pytest.fixture(scope="module")
def published():
    return load_results(str(ROOT / "results/full"))


def test_the_readme_has_the_published_table(published):
    assert markdown_table(headline(published)) in (ROOT / "README.md").read_text()


def test_the_published_study_has_hunted_graphs_above_the_random_ones(published):
    ratios = {
        row[0]: float(row[-1].replace(",", "")) for row in hunted_against_random(published).rows
    }
    table_one = [f"{row.algorithm}, D={degree}" for row in table1.ROWS for degree in table1.DEGREES]
    assert min(ratios[name] for name in ("fgps", "nae-sat", "riege-rothe", *table_one)) > 1


def test_work_grows_in_every_published_cell_of_table_one(published):
    cells = [bracket.typical for bracket in brackets(published.measurements) if bracket.degree]
    assert [cell.fit.growth for cell in cells] == ["exponential"] * 18


def test_the_published_report_says_what_its_records_do(published):
    written = (ROOT / "results/full/report.md").read_text().replace("\\", "")
    said = findings.sentences(published)
    assert any("worst graphs found" in sentence for sentence in said)
    assert [sentence for sentence in said if sentence not in written] == []
