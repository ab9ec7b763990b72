"""An audit as a user gets it: its table, and its folder."""
