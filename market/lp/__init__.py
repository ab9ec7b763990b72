"""Matrices on HiGHS. Nothing here knows a market."""
