"""A user's own class, named as `my_rule.py:MyRule`. Only a call can load one; reading a folder never does."""

import hashlib
import sys
import traceback
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any

from ...market.errors import InputError


def names_user_code(name: str) -> bool:
    return name.endswith(".py") or name.rpartition(":")[0].endswith(".py")


def load_user_class(name: str) -> Callable[..., Any]:
    """Run the file, once for each version of its text, and return the class."""
    path, class_name = _split(name)
    module_name = f"bidgame_user_{source_digest(name)}"
    module = sys.modules.get(module_name) or _run_file(path, module_name)
    found = getattr(module, class_name, None)
    if not callable(found):
        own = [key for key, value in vars(module).items() if getattr(value, "__module__", None) == module_name]
        raise InputError(f"{path} has no class {class_name!r}. It defines {', '.join(own) or 'none'}.")
    return found  # type: ignore[no-any-return]


def source_digest(name: str) -> str:
    path, _ = _split(name)
    try:
        return hashlib.sha256(path.read_bytes()).hexdigest()[:16]
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error


def _split(name: str) -> tuple[Path, str]:
    if name.endswith(".py"):
        raise InputError(f"Name the class after the file, as in {name}:MyRule.")
    file, _, class_name = name.rpartition(":")
    return Path(file).expanduser(), class_name


def _run_file(path: Path, module_name: str) -> ModuleType:
    # Compiled here, since a bytecode cache can miss an edit. Dataclasses need the module to be registered first.
    module = sys.modules[module_name] = ModuleType(module_name)
    module.__file__ = str(path)
    sys.path.append(folder := str(path.resolve().parent))
    try:
        exec(compile(path.read_bytes(), path, "exec"), vars(module))
    except (Exception, SystemExit) as error:
        del sys.modules[module_name]
        frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)]
        place = f"{path}, line {frames[-1].lineno}," if frames else path
        raise InputError(f"{place} failed with {type(error).__name__}: {error}") from error
    finally:
        sys.path.remove(folder)
    return module
