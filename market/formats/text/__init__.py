"""Text as people write it: its encoding, units of measure, currencies and timestamps."""
