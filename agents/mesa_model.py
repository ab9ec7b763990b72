"""A Mesa model that behaves alike in every Mesa 3. All uses of Mesa's private names are here."""

from itertools import count
from typing import Any, cast

import mesa
import numpy as np


class Model(mesa.Model):  # type: ignore[misc]
    datacollector: mesa.DataCollector
    steps: int

    def __init__(self, rng: np.random.Generator) -> None:
        self.step = self._take_step  # Mesa wraps this in its own counting of steps
        self.is_stepping = False
        self._agent_ids = count(1)
        super().__init__(rng=rng)

    def register_agent(self, agent: mesa.Agent) -> None:
        # Mesa 3.3 numbers agents in a global table that would keep every game alive.
        if getattr(mesa.Agent, "_ids", {}).pop(self, None):
            agent.unique_id = next(self._agent_ids)
        super().register_agent(agent)

    def collect(self, row: int) -> None:
        """Collect the row of this number, from 0. Mesa 3.3's `batch_run` pairs it with the agents' at that `steps`."""
        self.steps = row
        try:
            self.datacollector.collect(self)
        finally:
            self.steps = row + 1

    def _take_step(self) -> None:
        self.is_stepping = True
        try:
            cast(Any, type(self)).step(self)
        except BaseException:
            # Mesa 3.5 schedules the next step only after one that succeeded.
            if (schedule := getattr(self, "_default_schedule", None)) and schedule.is_active:
                schedule._schedule_next(self.time + 1)
            raise
        finally:
            self.is_stepping = False
