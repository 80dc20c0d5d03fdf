"""The Navigate page."""
