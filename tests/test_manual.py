"""Every Python block of the manual runs. Those of a page share their names, as in a notebook."""

import re
import shutil
import sys
from contextlib import nullcontext
from importlib.util import find_spec
from pathlib import Path
from types import SimpleNamespace

import pytest

import bidgame

ROOT = Path(__file__).parents[1]
BLOCK = re.compile(r"^```python\n(.*?)^```", re.DOTALL | re.MULTILINE)
PAGES = [
    page for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))] if BLOCK.search(page.read_text("utf-8"))
]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_the_python_blocks_run(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    # Sweeps are cut to two rounds a game in this process, which also stands in for a cluster.
    sweep, cluster = bidgame.sweep, SimpleNamespace(scale=lambda jobs: None, scheduler_address=None)
    monkeypatch.setattr(bidgame, "sweep", lambda case, **given: sweep(case, **given | {"rounds": 2, "workers": 1}))
    monkeypatch.setitem(sys.modules, "dask_jobqueue", SimpleNamespace(SLURMCluster=lambda **_: nullcontext(cluster)))
    text, names = page.read_text("utf-8"), {"__name__": "__main__"}
    for block in BLOCK.finditer(text):
        if "parallel_env" in block[1] and not find_spec("pettingzoo"):
            continue
        exec(compile("\n" * text.count("\n", 0, block.start(1)) + block[1], page, "exec"), names)
