"""A task on its way to another process, and its answer on the way back."""

import pickle
import sys
import threading
import traceback
import warnings
from functools import lru_cache
from pathlib import Path
from types import ModuleType
from typing import Any

import cloudpickle

from ...market.errors import BidgameWarning, InputError, NoResultError

FUNCTIONS_KEPT = 4

_this_thread = threading.local()  # a Dask worker may run several, and they must not share a function's state


def own_modules() -> list[ModuleType]:
    """Return the user's loose Python files that are loaded, which another machine cannot be expected to have."""
    found = []
    for name, module in list(sys.modules.items()):
        if "." in name or name in sys.stdlib_module_names or type(module) is not ModuleType or module.__name__ != name:
            continue
        file = Path(vars(module).get("__file__") or "")
        is_installed = not {"site-packages", "dist-packages"}.isdisjoint(file.parts)
        if file.suffix == ".py" and "__path__" not in vars(module) and not is_installed:
            found.append(module)
    return found


def pack(value: Any, by_value: list[ModuleType]) -> bytes:
    """Pickle a value together with the code that it needs from the modules `by_value`."""
    registered = cloudpickle.list_registry_pickle_by_value()
    added = [module for module in by_value if module.__name__ not in registered]
    for module in added:
        cloudpickle.register_pickle_by_value(module)
    try:
        return bytes(cloudpickle.dumps(value))
    except Exception as error:
        raise InputError(f"The work cannot be sent to other processes: {error}. Use --workers 1.") from error
    finally:
        for module in added:
            cloudpickle.unregister_pickle_by_value(module)


def answer(function: bytes, task: bytes) -> bytes:
    """Do a task, in a worker. Its error and its warnings are part of the answer."""
    if not hasattr(_this_thread, "unpickled"):
        _this_thread.unpickled = lru_cache(FUNCTIONS_KEPT)(pickle.loads)
    with warnings.catch_warnings(record=True) as caught:
        try:
            value = _this_thread.unpickled(function)(pickle.loads(task))
            ending = cloudpickle.dumps((value, None))
        except (Exception, SystemExit) as error:
            ending = _packed_error(error)
    return pickle.dumps((ending, [(str(warning.message), warning.category.__name__) for warning in caught]))


def read_answer(packed: bytes) -> tuple[Any, BaseException | None]:
    """Return a task's value and its error, and repeat its warnings here."""
    ending, warned = pickle.loads(packed)
    for message, category in warned:
        warnings.warn(message, BidgameWarning if category == BidgameWarning.__name__ else RuntimeWarning, stacklevel=1)
    value, failure = pickle.loads(ending)
    if failure is None:
        return value, None
    error, trace = failure
    error.__cause__ = RuntimeError(f"in a worker:\n{trace}")
    return None, error


def _packed_error(error: BaseException) -> bytes:
    trace = "".join(traceback.format_exception(error))
    try:
        pickle.loads(packed := bytes(cloudpickle.dumps((None, (error, trace)))))
    except Exception:  # not every exception can be rebuilt from its pickle
        return pickle.dumps((None, (NoResultError(f"{type(error).__name__}: {error}"), trace)))
    return packed
