"""A study's settings as a TOML file that a person can edit, and back."""
