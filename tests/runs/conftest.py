import pytest
from browsing import browser, tab  # noqa: F401 (fixtures)

UNITS = """name,max_mw,min_mw,cost_per_mwh,start_cost,no_load_cost,reserve_max_mw,strategic
base,100,40,20,500,50,20,true
mid,80,20,30,300,40,20,true
peak,80,10,40,100,20,30,true
backup,100,0,50,0,0,50,false
"""


@pytest.fixture
def small(tmp_path):
    """A case folder with four units and four hours."""
    folder = tmp_path / "small"
    folder.mkdir()
    (folder / "units.csv").write_text(UNITS)
    (folder / "hours.csv").write_text("hour,demand_mw,reserve_mw\n1,90,10\n2,150,10\n3,220,20\n4,120,10\n")
    (folder / "case.toml").write_text('price_cap = 50\ncurrency = "EUR"\n')
    return folder
