"""The Review page, and the report that says the same without a server."""
