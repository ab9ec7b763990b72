"""The pages on cases define all that the readers take."""

import re
import sys
from pathlib import Path

import bidgame.market.formats.importers.importing  # noqa: F401  (loads every importer's features)
from bidgame.market.formats.importers.omissions import Feature
from bidgame.market.formats.native.layout import TABLES
from bidgame.market.formats.native.settings import KEYS

DOCS = Path(__file__).parents[2] / "docs" / "reference"


def defined(text):
    return set(re.findall(r"(?m)^\| `([\w-]+)[`:]", text))


def test_each_tables_section_defines_exactly_its_columns():
    sections = re.split(r"(?m)^## ", (DOCS / "cases.md").read_text("utf-8"))[1:]
    headers = {f"{name}.csv": header for name, header in TABLES.items()} | {"case.toml": KEYS}
    for section in sections:
        here = [headers.pop(name) for name in section.splitlines()[0].split() if name in headers]
        columns = {name for header in here for name in (*(column.name for column in header.columns), *header.series)}
        assert not here or defined(section) == columns
    assert not headers


def test_every_feature_that_can_be_dropped_is_described():
    modules = [module for name, module in sys.modules.items() if name.startswith("bidgame.market.formats.")]
    features = {value.name for module in modules for value in vars(module).values() if isinstance(value, Feature)}
    assert features == {
        name for name in defined((DOCS / "importing.md").read_text("utf-8")) if re.fullmatch("[a-z][a-z-]+", name)
    }


def test_the_python_example_runs(capsys):
    exec(re.search(r"```python\n(.*?)```", (DOCS / "cases.md").read_text("utf-8"), re.DOTALL)[1], {})
    assert capsys.readouterr().out == "[40.0, 40.0, 40.0]\n"
