"""The configurations that may be tried, and their place in the unit cube."""
