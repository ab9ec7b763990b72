"""Cases for tests."""
