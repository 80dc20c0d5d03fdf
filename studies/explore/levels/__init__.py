"""A table's columns as levels, and what each level does to an outcome."""
