"""A worker's answer to a task, on its way back to the caller."""

import pickle
import threading
import traceback
import warnings
from functools import lru_cache
from typing import Any

import cloudpickle

from ...market.errors import BidgameWarning, NoResultError

FUNCTIONS_KEPT = 4

_this_thread = threading.local()  # a Dask worker may run several, and they must not share a function's state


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
