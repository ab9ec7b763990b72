"""Identical units handled as one: how many are on matters, and not which."""
