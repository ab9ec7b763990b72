"""Options and their parsing. This file imports nothing, so that `--help` stays quick."""
