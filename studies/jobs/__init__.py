"""Long work, kept as rows in the database and done by a worker."""
