"""Loading a case: finding it by its name or path, and recognising its format."""

from dataclasses import replace
from pathlib import Path

from ..case import Case, Scenario
from ..errors import InputError, notify
from ..faults import LONGEST_NAME, nearest, shown
from ..scenarios.days import split_days
from ..scenarios.noise import DRAWS, with_demand_noise
from ..scenarios.sample import match_report, sampled
from ..scenarios.utility_year import utility_year
from .native.book import open_book
from .native.layout import TABLES
from .native.reading import CaseReader
from .native.scenarios import dated_days
from .options import ImportOptions
from .strategic import with_strategic
from .tables.notation import MARK_NAMES

BUILTIN_FOLDER = Path(__file__).parents[1] / "cases"
ALIASES = {"utility": "utility-winter"}
UTILITY_YEAR = "utility-year"  # it has no files: it is made from the utility days
# These built-in cases keep only the files in which they differ from another.
BASES = {"greece-ramped": "greece"} | {f"utility-{day}": "utility-winter" for day in ("summer", "windy", "pocket")}
FORMATS = (
    "a case folder, an .xlsx workbook, a MATPOWER .m file, the JSON of pglib-uc, Egret or UnitCommitment.jl, "
    "or a folder of RTS-GMLC or PyPSA"
)


def builtin_cases() -> tuple[str, ...]:
    return tuple(sorted({*ALIASES, UTILITY_YEAR, *(table.parent.name for table in BUILTIN_FOLDER.glob("*/*.csv"))}))


def builtin_folder(name: str) -> Path:
    """Return the folder of a built-in case, even if the user has a folder of the same name."""
    return BUILTIN_FOLDER / ALIASES.get(name, name)


def load_case(source: str | Path | Case, options: ImportOptions | None = None) -> Case:
    """Read a built-in case, a case folder, a workbook or another tool's case. Notices are `BidgameWarning`s."""
    options = options or ImportOptions()
    if options.decimal not in (None, *MARK_NAMES):
        raise InputError(f'The decimal mark must be "." or ",", not {shown(options.decimal)}.')
    try:
        case, dated = (source, []) if isinstance(source, Case) else _read(_locate(source), options)
    except OSError as error:
        raise InputError(f"Cannot read {error.filename or source}: {error.strerror or error}.") from None
    case = _with_scenarios(case, dated, options)
    return case if options.strategic is None else with_strategic(case, options.strategic)


def _with_scenarios(case: Case, dated: list[Scenario], options: ImportOptions) -> Case:
    if options.split_days:
        case = split_days(case, dated)
    if options.demand_noise is not None:
        case = with_demand_noise(case, options.demand_noise, options.draws or DRAWS, options.noise_seed or 0)
    elif options.draws is not None or options.noise_seed is not None:
        raise InputError("--draws and --noise-seed need --demand-noise, as in --demand-noise 0.03 --draws 20.")
    if options.sample is not None:
        whole, case = case, sampled(case, options.sample)
        notify(match_report(whole, case))
    return case


def _locate(source: str | Path) -> Path:
    path = Path(source).expanduser()
    if str(source) in builtin_cases():
        if not (path.is_dir() and "units" in _stems(path)):
            return builtin_folder(str(source))
        notify(f"Reading the folder {source} here, not the built-in case of that name.")
    if not str(source) or not path.exists():
        suggestion, likeness = nearest(str(source), builtin_cases())
        hint = f"Did you mean {suggestion}?" if likeness > 0.6 else f"Built-in cases: {', '.join(builtin_cases())}."
        raise InputError(f"There is no case, file or folder {str(source)!r}. {hint}")
    return path


def _stems(folder: Path) -> set[str]:
    return {file.name.partition(".")[0].lower() for file in folder.iterdir()}


def name_of(path: Path) -> str:
    """Return the default name of the case at this path."""
    path = path.with_suffix("") if path.name.lower().endswith(".json.gz") else path
    name = path.stem if path.suffix.lower() in (".json", ".xlsx", ".m") else path.resolve().name
    return "".join(filter(str.isprintable, name))[:LONGEST_NAME].strip()


def _read(path: Path, options: ImportOptions) -> tuple[Case, list[Scenario]]:
    """Return the case, and also a scenario for each of its dates if it is to be split into days."""
    if path == builtin_folder(UTILITY_YEAR):
        days = (_read(builtin_folder(f"utility-{day}"), options)[0] for day in ("winter", "summer", "windy"))
        return utility_year(*days), []
    name = name_of(path)
    if path.is_dir() and _stems(path) & {"units", "technologies"} == {"technologies"}:
        raise InputError(f"{path} has technologies.csv and no units.csv, so it is a study, for `bidgame invest`.")
    if not _is_book(path):
        from .importers.importing import import_case

        case = import_case(path, options)
        if case is None:
            hint = " For a case folder, give the folder itself." if path.suffix.lower() in (".csv", ".toml") else ""
            lack = " It has no units.csv." if path.is_dir() else hint
            raise InputError(f"{path} is not a case.{lack} bidgame reads {FORMATS}.")
        return case if case.name else replace(case, name=name), []
    if options.day is not None or options.drop:
        notify(f"--day and --drop are for other tools' cases, and do nothing to {path}.")
    base = builtin_folder(BASES[name]) if name in BASES and path == builtin_folder(name) else None
    reader = CaseReader(open_book(path, TABLES, options, base))
    return reader.case(name), dated_days(reader.timeline) if options.split_days else []


def _is_book(path: Path) -> bool:
    if path.is_dir():
        return bool(_stems(path) & {"units", "hours"})
    if not path.is_file():
        return False
    with path.open("rb") as file:
        start = file.read(4)
    if start == b"\xd0\xcf\x11\xe0":
        raise InputError(f"{path} is an old .xls workbook, or has a password. Save it as .xlsx, without one.")
    return start == b"PK\x03\x04" or path.suffix.lower() == ".xlsx"
