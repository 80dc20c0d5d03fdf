"""The map of a table's subspaces."""
