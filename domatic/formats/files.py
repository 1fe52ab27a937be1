"""Writing files so that none is overwritten unasked and none is left half-written."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from domatic.errors import InputError


def refuse_existing(path: Path) -> None:
    """Call this before long work whose result goes to `path`."""
    if path.is_file() or path.is_dir():
        raise InputError(f"{path} exists already; choose another name, or pass --force")


@contextmanager
def whole_file(path: Path, *, overwrite: bool) -> Iterator[BinaryIO]:
    """A stream whose content appears at `path` all at once, and only if the block ends well."""
    if not overwrite:
        refuse_existing(path)
    if path.exists() and not path.is_file():  # a pipe or a device cannot be replaced
        with path.open("wb") as stream:
            yield stream
        return
    target = path.resolve()
    draft = target.with_name(f".{target.name[:100]}.{secrets.token_hex(4)}.part")
    try:
        with draft.open("xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if not overwrite:  # the block may have run for hours
            refuse_existing(path)
        elif target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        if error.filename in (None, str(draft)):
            error.filename = str(path)
        raise
    finally:
        with suppress(OSError):  # it was never made, or has been renamed
            draft.unlink()


def write_whole(path: Path, content: str | bytes, *, overwrite: bool) -> None:
    with whole_file(path, overwrite=overwrite) as stream:
        stream.write(content.encode() if isinstance(content, str) else content)


def as_path(given: object) -> Path:
    """The path that a public function was given."""
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"expected a path, not {type(given).__name__}")
    return Path(given)
