"""Getting hold of a user's Python object: from a file, a module, or another process."""

import base64
import io
import pickle
import site
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from importlib.util import find_spec
from pathlib import Path
from pkgutil import resolve_name
from types import CodeType, ModuleType
from typing import Any

from domatic.errors import InputError
from domatic.model.search_tree import SearchTree


def source_of(target: str, home: Path) -> Path | None:
    """The file that "file.py:name" or "module:name" lies in, if there is one."""
    place = target.rpartition(":")[0]
    if not place.endswith(".py"):
        with suppress(ImportError, ValueError, AttributeError):  # loading it will say why
            place = getattr(find_spec(place), "origin", None) or ""
    with suppress(OSError, ValueError):
        return home / place if (home / place).is_file() else None
    return None


@contextmanager
def _no_bytecode() -> Iterator[None]:
    """Python would take a file that is edited within the second, to the same length, as old."""
    before, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    try:
        yield
    finally:
        sys.dont_write_bytecode = before


def _search_in(folder: Path) -> None:
    if str(folder) not in sys.path:
        sys.path.append(str(folder))


def load(target: str, home: Path) -> Any:
    """What "file.py:name" or "module:name" stands for. A file is run anew each time."""
    place, _, name = target.rpartition(":")
    try:
        with _no_bytecode():
            if not place.endswith(".py"):
                return resolve_name(target)
            path = (home / place).resolve()
            _search_in(path.parent)  # for the files that it imports from beside it
            module = ModuleType(f"domatic_study_{path.stem}")
            module.__file__ = str(path)
            sys.modules[module.__name__] = module
            exec(compile(path.read_bytes(), path, "exec", dont_inherit=True), vars(module))
    except FileNotFoundError as error:
        raise InputError(f"cannot load {target}: there is no file {error.filename}") from error
    except (Exception, SystemExit) as error:
        raise InputError(f"cannot load {target}: {type(error).__name__}: {error}") from error
    if not hasattr(module, name):
        raise InputError(f"cannot load {target}: {place} defines no {name!r}")
    return getattr(module, name)


def name_of(thing: Any) -> str:
    if isinstance(thing, SearchTree):
        return thing.name or name_of(thing.children)
    inner = getattr(thing, "func", thing)  # of a functools.partial
    return str(getattr(inner, "__name__", type(inner).__name__)).strip("<>")


@dataclass(frozen=True)
class Parcel:
    """A function or a `SearchTree` that may live in no file, as text for another process."""

    name: str
    pickled: str = field(repr=False)

    def __str__(self) -> str:
        return self.name

    @classmethod
    def of(cls, thing: Any) -> "Parcel":
        try:
            try:
                pickled = _pickled(thing, _own_modules(thing))
            except (pickle.PicklingError, TypeError):  # those modules must be found by name, then
                pickled = _pickled(thing, [])
        except Exception as error:
            raise InputError(
                f"{name_of(thing)} cannot be sent to a worker process, since it refers to "
                f"something that cannot be copied: {error}"
            ) from error
        return cls(name_of(thing), base64.b64encode(pickled).decode())

    def opened(self, home: Path) -> Any:
        _search_in(home.resolve())
        try:
            with _no_bytecode():
                return pickle.loads(base64.b64decode(self.pickled))
        except Exception as error:
            raise InputError(
                f"cannot load {self.name}, which needs the Python version and the packages that "
                f"it was written with: {type(error).__name__}: {error}"
            ) from error


def _own_modules(thing: Any) -> list[ModuleType]:
    """The user's loose files, which a worker might not find, or find in another state."""
    installed = [*sysconfig.get_paths().values(), *site.getsitepackages(), site.USER_SITE or "?"]
    installed = [place for place in installed if place != sysconfig.get_path("data")]
    parts = vars(thing).values() if isinstance(thing, SearchTree) else [thing]
    homes = {getattr(getattr(part, "func", part), "__module__", None) for part in parts}
    return [
        module
        for name, module in list(sys.modules.items())
        if (name in homes or "." not in name) and name.partition(".")[0] != "domatic"
        if type(module) is ModuleType and module.__name__ == name
        if (file := vars(module).get("__file__") or "").endswith(".py")
        if not any(Path(file).is_relative_to(place) for place in installed)
        if name in homes or "__path__" not in vars(module)
    ]


def _pickled(thing: Any, by_value: list[ModuleType]) -> bytes:
    import cloudpickle

    class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
        def reducer_override(self, value: Any) -> Any:
            # A notebook's cells get new file names at each start, and studies get published.
            if isinstance(value, CodeType) and value.co_filename != "<function>":
                return self.dispatch_table[CodeType](value.replace(co_filename="<function>"))
            return super().reducer_override(value)

    stream = io.BytesIO()
    with ExitStack() as undo:
        for module in by_value:
            if module.__name__ not in cloudpickle.list_registry_pickle_by_value():
                cloudpickle.register_pickle_by_value(module)
                undo.callback(cloudpickle.unregister_pickle_by_value, module)
        Pickler(stream).dump(thing)
    return stream.getvalue()
