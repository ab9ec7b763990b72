"""The general engine: the Pyomo model on HiGHS."""
