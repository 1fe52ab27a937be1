import json

import pytest


@pytest.fixture
def hunt(cli):
    def run(*arguments, jobs=1, stdin=""):
        ended = cli("hunt", *arguments, "--jobs", jobs, "--json", stdin=stdin)
        assert ended.status == 0, ended.err
        return json.loads(ended.out)

    return run
