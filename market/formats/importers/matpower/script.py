"""The assignments in a MATPOWER case file. The file is a MATLAB function, which is parsed and never run."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from ....errors import InputError
from ...tables.cells import check_extent

_BLOCK_COMMENT = re.compile(r"(?ms)^[ \t]*%\{[ \t]*$.*?(?:^[ \t]*%\}[ \t]*$|\Z)")
# A quotation mark after a value transposes it, and begins no text.
_TEXT_OR_COMMENT = re.compile(r"""(?<![\w\])}.'])'(?:[^'\n]|'')*'|"[^"\n]*"|[%#].*|\.\.\..*\n?""")
_MARK = re.compile(r"[\[\](){};,\n]")
_ASSIGNMENT = re.compile(r"([A-Za-z][\w.]*)\s*=\s*(.*)", re.DOTALL)
_TABLE = re.compile(r"\[([^\[\]]*)\]")
_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")
_FUNCTION = re.compile(r"function\b\s*(\w*)")
_NO_EFFECT = re.compile(r"end|return|endfunction|define_constants|\[[\w\s,]*\]\s*=\s*idx_\w+")
_JOINED = "\v"  # stands for the end of a line that goes on, so that lines can still be counted


@dataclass
class Script:
    tables: dict[str, list[list[str]]] = field(default_factory=dict)  # by field; a number is a table of one cell
    code_lines: list[int] = field(default_factory=list)  # where a statement computes something


def parse_script(text: str, file: str) -> Script:
    """Collect the tables of numbers. Texts and cell arrays hold only labels, and are passed over."""
    script, prefix = Script(), "mpc."
    for line, statement in _statements(_without_comments(text), file):
        if function := _FUNCTION.match(statement):
            prefix = f"{function[1]}."
        elif not (assigned := _ASSIGNMENT.fullmatch(statement)):
            script.code_lines += [] if _NO_EFFECT.fullmatch(statement) else [line]
        elif table := _TABLE.fullmatch(assigned[2]):
            rows = re.split(r"[;\n]", table[1])
            check_extent(file, len(rows) // 2, 0)
            cells = (row.replace(",", " ").split() for row in rows)
            script.tables[assigned[1].removeprefix(prefix)] = list(filter(None, cells))
        elif _NUMBER.fullmatch(assigned[2]):
            script.tables[assigned[1].removeprefix(prefix)] = [[assigned[2]]]
        elif not assigned[2].startswith(("''", "{")):
            script.code_lines.append(line)
    return script


def _without_comments(text: str) -> str:
    def stand_in(found: re.Match[str]) -> str:
        return "''" if found[0][0] in "'\"" else _JOINED if found[0][0] == "." else ""

    text = re.sub(r"\r\n?", "\n", text)
    return _TEXT_OR_COMMENT.sub(stand_in, _BLOCK_COMMENT.sub(lambda block: "\n" * block[0].count("\n"), text))


def _statements(code: str, file: str) -> Iterator[tuple[int, str]]:
    """Yield each statement with the number of its first line."""
    line, start, depth, code = 1, 0, 0, code + "\n"
    for mark in _MARK.finditer(code):
        depth += (mark[0] in "[({") - (mark[0] in "])}")
        if depth < 0:
            break
        if depth == 0 and mark[0] in ";,\n":
            if statement := code[start : mark.start()].strip():
                yield line, statement
            line += sum(code.count(end, start, mark.end()) for end in ("\n", _JOINED))
            start = mark.end()
    if depth:
        raise InputError(f"{file}, line {line}: the brackets of this statement do not match. Is the file cut short?")
