"""The Mesa model and its generator agents."""
