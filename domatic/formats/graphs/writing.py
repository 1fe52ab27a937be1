"""From graphs to text, and on to standard output, a file or a folder."""

import gzip
import os
import sys
from collections.abc import Callable, Iterable
from contextlib import nullcontext
from pathlib import Path

from domatic.errors import InputError
from domatic.formats.files import refuse_existing, whole_file
from domatic.formats.graphs import streams
from domatic.formats.graphs.catalogue import (
    FORMATS,
    Format,
    ending_of,
    find_format,
    format_by_ending,
)
from domatic.model.graph import Graph


def graph_text(graph: Graph, format_name: str) -> str:
    """The content of a file that holds the graph, with its vertices numbered in order."""
    return _writer(find_format(format_name))(graph)


def _writer(entry: Format | None) -> Callable[[Graph], str]:
    if entry and not entry.write:
        written = ", ".join(name for name, other in FORMATS.items() if other.write)
        raise InputError(f"{entry.name} is only read. These are written: {written}.")
    return entry.write if entry and entry.write else streams.write_shorter


def write_graphs(
    make: Callable[[int], Graph],
    seeds: range,
    stem: str,
    output: str,
    format_name: str | None,
    *,
    overwrite: bool,
) -> None:
    """Write the graph of each seed to `output`: `-`, a file, or a folder of files `stem-SEED`."""
    path = Path(output)
    is_folder = output.endswith(("/", os.sep)) or (output != "-" and path.is_dir())
    entry = None if format_name is None else find_format(format_name)
    if not entry and not is_folder and ending_of(output):
        entry = format_by_ending(output)
        if not entry:
            raise InputError(f"the ending of {output} names no format; choose one with --format")
    write = _writer(entry)
    if is_folder:
        _write_folder(make, seeds, path / stem, entry or FORMATS["graph6"], overwrite)
    elif entry and not entry.is_stream and seeds[1:]:
        raise InputError(
            f"a {entry.name} file holds one graph. For several, use graph6 or sparse6, "
            f"or write a folder: --format {entry.name} -o FOLDER/"
        )
    elif output == "-":
        for seed in seeds:
            sys.stdout.write(write(make(seed)))
            sys.stdout.flush()
    else:
        _write_file(path, (write(make(seed)) for seed in seeds), overwrite)


def _write_folder(
    make: Callable[[int], Graph], seeds: range, stem: Path, entry: Format, overwrite: bool
) -> None:
    def path_for(seed: int) -> Path:
        return stem.with_name(f"{stem.name}-{seed}{entry.endings[0]}")

    if not overwrite:
        for seed in seeds:
            refuse_existing(path_for(seed))
    for seed in seeds:
        text = _writer(entry)(make(seed))
        stem.parent.mkdir(parents=True, exist_ok=True)
        _write_file(path_for(seed), [text], overwrite)


def _write_file(path: Path, texts: Iterable[str], overwrite: bool) -> None:
    packs = path.suffix.lower() == ".gz"
    with (
        whole_file(path, overwrite=overwrite) as file,
        # Without a name and a time in its header, the same graphs give the same bytes.
        gzip.GzipFile("", "wb", 6, file, mtime=0) if packs else nullcontext(file) as stream,
    ):
        for text in texts:
            stream.write(text.encode())
