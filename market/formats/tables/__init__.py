"""Tables as people save them, read into rows of typed values. Nothing here builds a case."""
