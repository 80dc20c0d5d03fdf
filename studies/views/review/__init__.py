"""The Review page: what a study found, for those who decide on it."""
