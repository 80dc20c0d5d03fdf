"""What a study found, for those who decide on it."""
