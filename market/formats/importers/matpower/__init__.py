"""MATPOWER's case files."""
