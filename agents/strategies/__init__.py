"""How a generator chooses its next offer, one strategy a file."""
