"""What a release stored opens in every later one."""

import json
import shutil

import pytest
from studies import lines_of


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
