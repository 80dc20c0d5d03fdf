"""A package, so that its servers and browser end with its last test."""
