"""The main loop of a local worker."""

import gc
import os
import pickle
import queue
import sys
import threading
from typing import IO

from .messages import answer


def serve() -> None:
    """Answer the requests on standard input until that closes, which it does however the parent ends."""
    gc.set_threshold(100_000, 1, 1)  # frequent collections would slow the imports down
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # A task that reads or prints must not touch the pipes.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    inbox: queue.SimpleQueue[tuple[bytes, bytes]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests, inbox), daemon=True).start()
    try:
        while True:
            pickle.dump(answer(*inbox.get()), answers)
            answers.flush()
    except BrokenPipeError:
        os._exit(0)


def _listen(requests: IO[bytes], inbox: queue.SimpleQueue[tuple[bytes, bytes]]) -> None:
    try:
        while True:
            inbox.put(pickle.load(requests))
    finally:
        os._exit(0)  # even in the middle of a task
