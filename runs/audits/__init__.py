"""The designs of an audit, and its result."""
