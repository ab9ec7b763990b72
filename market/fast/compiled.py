"""Numba, set up once for every kernel.

Numba's cache notices an edit only to the file that a kernel is in. Kernels here call each other across files, so the
cache key also carries a digest of the kernel's folder.
"""

import contextlib
import functools
import hashlib
import logging
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import overload

from ..stack import Floats

Function = TypeVar("Function", bound=Callable[..., Any])

VECTOR_BLOCK = 32  # floats that a compiled loop takes at a time, at most


def aligned(*shape: int, fill: float = 0.0) -> Floats:
    """Return an array that begins on a cache line, so that no vector straddles two."""
    size = int(np.prod(shape))
    memory = np.full(size + 8, fill)
    skip = -memory.ctypes.data // 8 % 8
    return memory[skip : skip + size].reshape(shape)


def inner(function: Function) -> Function:
    """Compile a function that only kernels call. It cannot allocate, and so spends no time counting references.

    It is inlined, because a call copies every array's header, and our tuples hold dozens.
    """
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False, "forceinline": True}
    return cast(Function, numba.njit(function, error_model="numpy", **options))


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, and is kept on disk if there is a place for it."""
    function.__qualname__ += f"_{_digest(Path(function.__code__.co_filename).parent)}"
    compiled = numba.njit(function, error_model="numpy", nogil=True)
    # Under NUMBA_DISABLE_JIT it is a plain function; and there may be no folder that can be written.
    with contextlib.suppress(AttributeError, RuntimeError):
        compiled.enable_caching()
    return cast(Function, compiled)


class _Announcer(event.Listener):  # type: ignore[misc]
    """Says once why nothing seems to happen. Numba raises the event only for what is not in its cache."""

    is_said = False

    def on_start(self, started: Any) -> None:
        if not self.is_said and started.data["dispatcher"].py_func.__module__.startswith(__name__.split(".")[0]):
            self.is_said = True
            logging.getLogger("bidgame").warning("Compiling the fast engine. That takes about 20 s, on first use only.")

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _Announcer())


@functools.cache
def _digest(folder: Path) -> str:
    sources = [*sorted(folder.glob("*.py")), Path(__file__), Path(__file__).parents[1] / "tolerances.py"]
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:12]


def lowest_bit(mask: int) -> int:
    """Return the position of the lowest bit that is set. In a kernel it is one instruction."""
    return int(mask & -mask).bit_length() - 1


overload(lowest_bit, inline="always")(lambda mask: lambda mask: trailing_zeros(mask))
