"""Pickles that carry the user's own code with them, since another machine cannot be expected to have it."""

import functools
import io
import sys
import threading
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any

import cloudpickle

from ...market.errors import InputError

CACHED_FUNCTION = type(functools.cache(abs))
LOCKS = (type(threading.Lock()), type(threading.RLock()))


def own_modules() -> list[ModuleType]:
    """Return the loaded Python files that are neither installed nor part of a package."""
    found = []
    for name, module in list(sys.modules.items()):
        if "." in name or name in sys.stdlib_module_names or type(module) is not ModuleType or module.__name__ != name:
            continue
        file = vars(module).get("__file__") or ""
        is_installed = "site-packages" in file or "dist-packages" in file
        if not is_installed and Path(file).suffix == ".py" and "__path__" not in vars(module):
            found.append(module)
    return found


def pack(value: Any, by_value: list[ModuleType]) -> bytes:
    """Pickle a value together with the code that it needs from the modules `by_value`."""
    registered = cloudpickle.list_registry_pickle_by_value()
    added = [module for module in by_value if module.__name__ not in registered]
    for module in added:
        cloudpickle.register_pickle_by_value(module)
    try:
        _Pickler(file := io.BytesIO()).dump(value)
    except Exception as error:
        raise InputError(f"The work cannot be sent to other processes: {error}. Use --workers 1.") from error
    finally:
        for module in added:
            cloudpickle.unregister_pickle_by_value(module)
    return file.getvalue()


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    """Also sends code that uses `functools.cache`, or `cached_property`, which holds a lock in Python 3.11."""

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, LOCKS):
            return _new_lock, (isinstance(value, LOCKS[1]),)
        if isinstance(value, CACHED_FUNCTION) and _goes_by_value(value.__module__):
            return _cached, (value.__wrapped__, value.cache_parameters())
        return super().reducer_override(value)


def _goes_by_value(module: str) -> bool:
    return module == "__main__" or module in cloudpickle.list_registry_pickle_by_value()


def _new_lock(reentrant: bool) -> object:
    return threading.RLock() if reentrant else threading.Lock()


def _cached(function: Callable[..., Any], parameters: dict[str, Any]) -> object:
    return functools.lru_cache(**parameters)(function)
