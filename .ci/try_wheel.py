"""Check that an installed wheel holds every source file of the checkout, and that it runs."""

import json
import subprocess
import sys
from pathlib import Path

import bidgame

checkout, installed = Path(sys.argv[1]), Path(bidgame.__file__).parent
assert checkout not in installed.parents and installed != checkout

packages = [path.parent.name for path in checkout.glob("*/__init__.py")]
tracked = subprocess.check_output(["git", "ls-files", "py.typed", *packages], cwd=checkout, text=True).splitlines()
missing = [name for name in tracked if not (installed / name).exists()]
assert not missing, f"left out of the wheel: {missing}"


def bidgame_json(*arguments: str) -> dict:
    return json.loads(subprocess.check_output([Path(sys.executable).with_name("bidgame"), *arguments, "--json"]))


study = bidgame_json("reproduce", "--out", "study")
assert round(study["reference"]["producer_surplus"]) == 860_149
assert len(study["games"]) == 9
assert list(Path("study").rglob("*.png"))
assert round(bidgame_json("clear", "greece", "--engine", "milp")["true_cost"]) == 5_127_108
print("The wheel works.")
