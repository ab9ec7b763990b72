"""The flags and keywords of every command that takes CASE: one for each field of `ImportOptions`."""

from .game import Option

CASE_OPTIONS = {
    "strategic": Option(list, "The units that play: names with commas, all, none, flexible or largest:N.", "UNITS"),
    "day": Option(str, "The day to take from RTS-GMLC, as 2020-07-06.", "DATE"),
    "drop": Option(list, "Features to leave out, by the names that a refusal gives them.", "FEATURES"),
    "encoding": Option(str, "The code page of files that are not Unicode, such as cp1253."),
    "decimal": Option(str, "The decimal mark, where a file's numbers do not show it.", "MARK"),
}
