"""Coverage-guided fuzzing of every parser. Needs `pip install atheris`.

    python tests/formats/fuzz.py CORPUS_FOLDER -max_total_time=300 -timeout=10

An input's first byte chooses the parser, and its second the file's ending. Add what the fuzzer
finds to tests/formats/test_damage.py.
"""

import contextlib
import io
import sys
from pathlib import Path

import atheris

sys.path.insert(0, str(Path(__file__).parents[1] / "support"))
with atheris.instrument_imports(include=["domatic.formats"]):
    from samples import COSTS, PARSERS, PAWS, RESULT, parse_or_refuse

    import domatic.model.graph

NAMES = sorted({"a", *(name for name, _, _ in PAWS)})


def parse(data):
    if len(data) >= 2:
        with contextlib.redirect_stderr(io.StringIO()):
            parse_or_refuse(data[2:], PARSERS[data[0] % len(PARSERS)], NAMES[data[1] % len(NAMES)])


def seed_corpus(folder):
    folder.mkdir(exist_ok=True)
    texts = [COSTS, RESULT, *(text for _, text, _ in PAWS)]
    for number, text in enumerate(texts):
        for place, parser in enumerate(PARSERS):
            if isinstance(parse_or_refuse(text, parser), list):
                (folder / f"seed-{number}-{place}").write_bytes(bytes([place, 0]) + text.encode())


if __name__ == "__main__":
    domatic.model.graph.MAX_VERTICES = 10_000  # or the time goes into building huge empty graphs
    with contextlib.redirect_stderr(io.StringIO()):
        seed_corpus(Path(sys.argv[1]))
    atheris.Setup(sys.argv, parse)
    atheris.Fuzz()
