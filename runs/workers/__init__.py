"""Tasks in parallel: in this process, on local processes, or on a Dask cluster.

    with open_workers(workers, scheduler) as pool:
        squares = pool.map(square, range(10))
        for outcome in pool.outcomes(partial(play, case), games): ...

The function is any callable of one argument that cloudpickle can send. A worker unpickles it once and keeps it from
batch to batch, so a callable object can build something costly, such as an auction, in a `cached_property`.
"""

from ...market.errors import InputError
from ..options.parsing import parse_count
from .base import InProcess, Outcome, Workers
from .cores import available_cores

__all__ = ["Outcome", "Workers", "available_cores", "open_workers"]

MOST_WORKERS = 1024


def open_workers(workers: int | None = None, scheduler: str | None = None) -> Workers:
    """Return a context manager. By default there is a worker for each core; a single one is this process itself."""
    if scheduler is not None:
        if workers is not None:
            raise InputError("Give --workers or --scheduler, not both: a cluster brings its own workers.")
        from .cluster import Cluster

        return Cluster(scheduler)
    count = available_cores() if workers is None else parse_count("workers", workers, least=1, most=MOST_WORKERS)
    if count == 1:
        return InProcess()
    from .local import LocalProcesses

    return LocalProcesses(count)
