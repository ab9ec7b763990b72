"""Many games from one command."""
