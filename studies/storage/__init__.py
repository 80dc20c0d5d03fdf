"""SQL for what changes, Parquet for imported rows."""
