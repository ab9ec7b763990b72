"""bidgame's own format: the tables and settings of a case, as a folder, a workbook or DataFrames."""
