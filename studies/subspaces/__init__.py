"""The map of a table's subspaces, for the Subspaces page and `map_subspaces`."""
