"""How many cores this process can use."""

import math
import os
from pathlib import Path

CONTROL_GROUP = Path("/sys/fs/cgroup")
# The files with a quota of CPU time and its period, in control groups of version 2 and of version 1.
QUOTA_FILES = (("cpu.max",), ("cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"))


def available_cores() -> int:
    """A container sees all the cores of its host, but may have the time of only a few."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    for names in QUOTA_FILES:
        try:
            quota, period = (int(word) for name in names for word in (CONTROL_GROUP / name).read_text().split())
        except (OSError, ValueError):  # no such group, or a quota of `max`
            continue
        if quota > 0:
            return min(cores, math.ceil(quota / period))
    return cores
