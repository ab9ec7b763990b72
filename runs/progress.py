"""Progress on standard error: a bar in a terminal, and an occasional line in a log."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta

REDRAW_S = 0.1
LOG_EVERY_S = 10.0


@contextmanager
def progress_bar(
    noun: str, total: int | None, *, done: int = 0, shown: bool = True, may_end_early: bool = True
) -> Iterator[Callable[[], None]]:
    """Yield a function, safe on any thread, to call after each step. With a total, it shows the time that is left."""
    if not shown:
        yield lambda: None
        return
    lock, done_before = threading.Lock(), done
    started = last_shown = time.monotonic()
    estimate = "up to" if may_end_early else "about"

    def text(elapsed_s: float) -> str:
        if total is None:
            return f"{done:,} {noun} in {timedelta(seconds=round(elapsed_s))}"
        if done == done_before:
            return f"{done:,} of {total:,} {noun}"
        left = timedelta(seconds=round(elapsed_s / (done - done_before) * (total - done)))
        return f"{done:,} of {total:,} {noun}, {estimate} {left} left"

    with _display(total, done, text(0)) as (show, interval_s):

        def advance() -> None:
            nonlocal done, last_shown
            with lock:
                done, now = done + 1, time.monotonic()
                if now - last_shown >= interval_s:
                    show(done, text(now - started))
                    last_shown = now

        yield advance


@contextmanager
def _display(total: int | None, done: int, text: str) -> Iterator[tuple[Callable[[int, str], None], float]]:
    if not sys.stderr.isatty():
        yield (lambda _, text: print(text, file=sys.stderr)), LOG_EVERY_S
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress

    # Drawn between steps only: during a solve, Pyomo captures what is written to standard error.
    console = Console(stderr=True)
    with Progress(BarColumn(), "{task.description}", console=console, transient=True, auto_refresh=False) as bar:
        task = bar.add_task(text, total=total, completed=done)
        yield (lambda done, text: bar.update(task, completed=done, description=text, refresh=True)), REDRAW_S
