import re
import shutil
import subprocess

import pytest

from domatic.report.cells import Table
from domatic.report.latex import latex_table, latex_text

NAMES = [
    "Δ ≤ 3",
    "Schöning's walk, n² \N{MULTIPLICATION SIGN} ½",
    r"$\oops|[x](y) & 日本 😀 #1 a_b% ^~ {",
    "[first]",
    "copies of G~nmz{",
    "W" * 120,
    "1234567890" * 5,
    "a\x00b\x7f\u0301 \u202e",
    "".join(map(chr, range(0x20, 0x17F))),
]


@pytest.mark.parametrize(
    ("text", "written"),
    [
        ("a_b%", r"a\_b\%"),
        ("Δ ≤ 3", r"$\Delta$ $\leq$ 3"),
        ("ö", r"\"{o}"),
        ("日", "{[}U+65E5{]}"),
        ("--set", "-{}-set"),
    ],
)
def test_text_stays_text(text, written):
    assert latex_text(text) == written


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="no pdflatex on the PATH")
def test_tables_compile_and_fit_a_plain_article(tmp_path, pytestconfig):
    rows = [(name, "10 to 40", "1.4995† (1.4956 to 1.5034)") for name in NAMES * 8]
    hostile = latex_table(Table("Title", "", ("Series", "Fitted n", "Base"), rows, marks="A mark."))
    published = (pytestconfig.rootpath / "results/full/table.tex").read_text()
    assert hostile.isascii()
    (tmp_path / "paper.tex").write_text(
        f"\\documentclass{{article}}\\begin{{document}}\n{hostile}{published}\\end{{document}}"
    )
    command = ["pdflatex", "-interaction=nonstopmode", "-no-shell-escape", "paper.tex"]
    ended = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert ended.returncode == 0, ended.stdout
    log = (tmp_path / "paper.log").read_text(errors="replace")
    assert re.findall(r"Overfull.*|Missing character.*", log) == []
