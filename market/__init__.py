"""What is traded and how it clears."""
