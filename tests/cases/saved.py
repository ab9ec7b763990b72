"""A small case as clean files, and the means to save it in other ways."""

import warnings

import pytest

from bidgame import BidgameWarning, Case, InputError, Unit, load_case

UNITS = """name,max_mw,cost_per_mwh,min_mw,start_cost,initial_state_h,strategic
Base,3800,35.5,2400,1500000,23,false
Gas A,377.25,49,240,13000,-2,true
"""
HOURS = """hour,demand_mw,reserve_mw
1,4100.5,0
2,3900,0
3,3800,0
"""
CLEAN = Case(
    name="saved",
    units=(
        Unit(
            name="Base",
            max_mw=3800,
            cost_per_mwh=35.5,
            min_mw=2400,
            start_cost=1.5e6,
            initial_state_h=23,
            strategic=False,
        ),
        Unit(name="Gas A", max_mw=377.25, cost_per_mwh=49, min_mw=240, start_cost=13000, initial_state_h=-2),
    ),
    demand_mw=(4100.5, 3900, 3800),
)


def save(parent, **files):
    """Write the case to a folder. A keyword replaces or adds the table of that name, or with None leaves it out."""
    folder = parent / "saved"
    folder.mkdir(exist_ok=True)
    for name, content in ({"units": UNITS, "hours": HOURS} | files).items():
        if content is not None:
            data = content if isinstance(content, bytes) else content.encode()
            (folder / ("case.toml" if name == "toml" else f"{name}.csv")).write_bytes(data)
    return folder


def read(source, **options):
    """Return the case, and its notices as one text."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", BidgameWarning)
        return load_case(source, **options), "\n".join(str(warning.message) for warning in caught)


def refusal(source, **options):
    with pytest.raises(InputError) as raised:
        read(source, **options)
    return str(raised.value)
