"""The data folder: SQL for what changes, Parquet for imported rows, the cache and backups."""
