"""The market's model with each unit standing for a cluster of identical ones."""
