"""Progress on standard error: a bar in a terminal, and an occasional line in a log."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from datetime import timedelta
from typing import TextIO

REDRAW_S = 0.2
LOG_EVERY_S = 10.0
LOG_SLOW_START_S = 5.0  # a log's first line comes this early if no step has ended by then

Advance = Callable[[], None]  # called after each step, on any thread


class Progress:
    """A count of steps, with the time left if the total is known. A thread draws it, so it moves during a step too."""

    def __init__(self, noun: str, total: int | None, *, shown: bool = True, may_end_early: bool = True) -> None:
        self._noun, self._total, self._shown = noun, total, shown and sys.stderr is not None
        self._estimate = "up to" if may_end_early else "about"
        self._lock, self._detail = threading.Lock(), ""
        self._done = self._done_before = 0
        self._started_s = self._advanced_s = 0.0

    def within_step(self, detail: str) -> None:
        self._detail = detail

    @contextmanager
    def showing(self, done: int = 0) -> Iterator[Advance]:
        self._done = self._done_before = done
        self._started_s = time.monotonic()
        with nullcontext() if not self._shown else self._bar() if sys.stderr.isatty() else self._logging():
            yield self._advance

    def text(self) -> str:
        steps, elapsed = self._done - self._done_before, timedelta(seconds=round(time.monotonic() - self._started_s))
        detail = f"; now {self._detail}" if self._detail else ""
        if self._total is None:
            return f"{self._done:,} {self._noun} in {elapsed}{detail}"
        counted = f"{self._done:,} of {self._total:,} {self._noun}"
        if not steps:
            return f"{counted} in {elapsed}{detail}"
        left = timedelta(seconds=round((self._advanced_s - self._started_s) / steps * (self._total - self._done)))
        return f"{counted}, {self._estimate} {left} left{detail}"

    def _advance(self) -> None:
        with self._lock:
            self._advanced_s, self._done, self._detail = time.monotonic(), self._done + 1, ""

    def _log(self, stream: TextIO, stop: threading.Event) -> None:
        with suppress(OSError):  # nobody reads it any more
            if not stop.wait(LOG_SLOW_START_S) and self._done == self._done_before:
                print(self.text(), file=stream, flush=True)
            while not stop.wait(LOG_EVERY_S):
                print(self.text(), file=stream, flush=True)

    @contextmanager
    def _logging(self) -> Iterator[None]:
        stop = threading.Event()
        thread = threading.Thread(target=self._log, args=[sys.stderr, stop], daemon=True)
        thread.start()
        try:
            yield
        finally:
            stop.set()
            thread.join()

    def _bar(self) -> AbstractContextManager[object]:
        from rich.console import Console
        from rich.live import Live
        from rich.progress_bar import ProgressBar
        from rich.table import Table

        def line() -> Table:
            grid = Table.grid(padding=(0, 1))
            grid.add_row(ProgressBar(self._total, self._done, width=20), self.text())
            return grid

        console = Console(file=sys.stderr)  # fixed now, since Pyomo replaces sys.stderr during a solve
        return Live(console=console, get_renderable=line, refresh_per_second=1 / REDRAW_S, transient=True)


def progress_bar(
    noun: str, total: int | None, *, done: int = 0, shown: bool = True, may_end_early: bool = True
) -> AbstractContextManager[Advance]:
    return Progress(noun, total, shown=shown, may_end_early=may_end_early).showing(done)
