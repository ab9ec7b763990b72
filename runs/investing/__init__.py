"""Running and storing investment studies."""
