"""Rows that keep the relaxation from serving a load pocket with a sliver of a large unit.

A region needs its demand, less what its lines can bring and what its smaller units can give. No unit counts for more
than that need: Σ min(max, need) · u + Σ unserved ≥ need. Every schedule keeps these rows, so they only raise the bound.
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from ..case import Case
from ..model.program import Program
from ..stack import Flags, Floats
from ..tolerances import POWER_TOLERANCE_MW


def pocket_rows(program: Program) -> tuple[sparse.csr_array, Floats]:
    """Return the rows' matrix and their lower bounds."""
    case, network, arrays = program.case, program.case.network, program.case.arrays
    columns, weights, starts, needs_mw = list[int](), list[float](), [0], []
    for region in _regions(case):
        inside, (begins, ends) = region[network.bus_of_unit], region[[network.from_bus, network.to_bus]]
        imports_mw = network.limit_mw[ends > begins].sum(axis=0) + network.reverse_limit_mw[begins > ends].sum(axis=0)
        short_mw = (
            network.demand_mw[region].sum(axis=0) - imports_mw - arrays.max_mw[inside & arrays.is_convex].sum(axis=0)
        )
        units = np.flatnonzero(inside & ~arrays.is_convex)
        for t in np.flatnonzero(short_mw > 0):
            unserved, need_mw = program.unserved[region[network.bus_of_block], t], short_mw[t]
            rest = units[np.argsort(arrays.max_mw[units, t], kind="stable")]
            while len(rest) and need_mw > POWER_TOLERANCE_MW:
                size_mw = arrays.max_mw[rest, t]
                if size_mw[-1] > need_mw:
                    columns += [*program.on[rest, t], *unserved]
                    weights += [*np.minimum(size_mw, need_mw), *np.ones(len(unserved))]
                    starts.append(len(columns))
                    needs_mw.append(need_mw)
                rest, need_mw = rest[1:], need_mw - size_mw[0]
    shape = len(needs_mw), len(program.lower)
    return sparse.csr_array((np.array(weights), np.array(columns, int), starts), shape), np.array(needs_mw)


def _regions(case: Case) -> Iterator[Flags]:
    """Yield each bus, and the groups that form as buses join along the strongest lines first."""
    network = case.network
    group = np.arange(network.buses)
    yield from np.eye(network.buses, dtype=bool) if case.lines else ()
    for line in np.argsort(-network.limit_mw.max(axis=1), kind="stable"):
        start, end = group[network.from_bus[line]], group[network.to_bus[line]]
        group[group == start] = end
        if start != end and (group != end).any():
            yield group == end
