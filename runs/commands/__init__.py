"""The commands, each one Python call."""
