"""Relations that hold among the columns of a table, and whether they could be an accident."""
