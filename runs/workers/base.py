"""The interface of all kinds of workers, and the kind that stays in this process."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Generator, Iterable
from contextlib import closing
from dataclasses import dataclass
from typing import Generic, Self, TypeVar, cast

Task = TypeVar("Task")
Result = TypeVar("Result")


@dataclass(frozen=True)
class Outcome(Generic[Task, Result]):
    """How one task ended: with a value, or with an error."""

    position: int  # among the tasks of its batch
    task: Task
    value: Result | None = None
    error: BaseException | None = None

    def result(self) -> Result:
        if self.error is not None:
            raise self.error
        return cast(Result, self.value)


class Workers(ABC):
    """Workers start when they are first needed, and live until `close`. They take one batch at a time."""

    @abstractmethod
    def outcomes(
        self, function: Callable[[Task], Result], tasks: Iterable[Task]
    ) -> Generator[Outcome[Task, Result], None, None]:
        """Yield each task's outcome as it ends. Tasks are drawn only as workers come free, so memory is bounded."""

    def map(
        self,
        function: Callable[[Task], Result],
        tasks: Iterable[Task],
        after_each: Callable[[Task, Result], object] = lambda *_: None,
    ) -> list[Result]:
        """Return the results in the order of the tasks. The first error stops the others, and is raised."""
        results = {}
        with closing(self.outcomes(function, tasks)) as outcomes:
            for outcome in outcomes:
                results[outcome.position] = outcome.result()
                after_each(outcome.task, outcome.result())
        return [results[position] for position in range(len(results))]

    @property
    @abstractmethod
    def count(self) -> int:
        """How many tasks can run at once."""

    @abstractmethod
    def close(self) -> None:
        """End the work in hand, and let the workers go."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class InProcess(Workers):
    """One task after another, with nothing pickled."""

    count = 1

    def outcomes(
        self, function: Callable[[Task], Result], tasks: Iterable[Task]
    ) -> Generator[Outcome[Task, Result], None, None]:
        for position, task in enumerate(tasks):
            try:
                outcome = Outcome(position, task, function(task))
            except (Exception, SystemExit) as error:
                outcome = Outcome(position, task, error=error)
            yield outcome

    def close(self) -> None:
        pass
